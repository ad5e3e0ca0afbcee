/** What mpirun tells a process before MPI starts: Open MPI's variables, or those of MPICH and its relatives. */
export function launched(): { rank: number; size: number } {
  const { OMPI_COMM_WORLD_RANK, OMPI_COMM_WORLD_SIZE, PMI_RANK, PMI_SIZE } = process.env;
  return { rank: Number(OMPI_COMM_WORLD_RANK ?? PMI_RANK ?? 0), size: Number(OMPI_COMM_WORLD_SIZE ?? PMI_SIZE ?? 1) };
}

/** Open MPI would otherwise start a daemon for a lone process, and listen on every network interface. */
export function confineIfAlone(): void {
  const { env } = process;
  if (['OMPI_COMM_WORLD_SIZE', 'PMI_RANK', 'PMIX_RANK'].some((name) => name in env)) return;
  const settings = { ess_singleton_isolated: '1', pml: 'ob1', btl: 'self', oob_tcp_if_include: 'lo' };
  for (const [name, value] of Object.entries(settings)) env[`OMPI_MCA_${name}`] ??= value;
}
