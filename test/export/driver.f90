! Calls a UMAT as Abaqus does, once for each record of standard input, and prints what comes back.
program driver
  implicit none
  integer :: ndi, nshr, ntens, nstatv, nprops, keep, status, jstep(4) = 1
  double precision :: stress(6), statev(100), start(100), ddsdde(36), stran(6), dstran(6), props(20), unused(9)
  double precision :: drot(3, 3), dfgrd0(3, 3), dfgrd1(3, 3), time(2), dtime, sse, pnewdt
  character(len=80) :: cmname = 'MATERIAL'

  read (*, *) ndi, nshr, nstatv, nprops, props(1:nprops)
  ntens = ndi + nshr
  start = 0; unused = 0; time = 0; dfgrd0 = 0
  do
    read (*, *, iostat=status) keep, dtime, stran, dstran, dfgrd1, drot
    if (status /= 0) exit
    statev = start; stress = 0; ddsdde = 0; sse = 0; pnewdt = 1d36
    call umat(stress, statev, ddsdde, sse, unused, unused, unused, unused, unused, unused, stran, dstran, time, dtime, &
              unused, unused, unused, unused, cmname, ndi, nshr, ntens, nstatv, props, nprops, unused, drot, pnewdt, &
              unused, dfgrd0, dfgrd1, 1, 1, 1, 1, jstep, 1)
    write (*, '(*(es26.17e3))') pnewdt, sse, stress(1:ntens), ddsdde(1:ntens**2), statev(1:nstatv)
    if (keep == 1) start = statev
  end do
end program
