// Progress on standard error: one line that rewrites itself on a terminal, and plain lines in a pipe.

const QUIET_MS = { terminal: 100, pipe: 2000 };

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return `${(seconds / 3600).toFixed(1)} h`;
}

export class Progress {
  private started = performance.now();
  private shown = performance.now();
  private fraction = 0;
  private dirty = false;

  /** A fraction below the last one begins a new piece of work. */
  update(text: string, fraction = this.fraction): void {
    const now = performance.now();
    const { isTTY, columns } = process.stderr;
    if (fraction < this.fraction) this.started = this.shown;
    this.fraction = fraction;
    if (now - this.shown < (isTTY ? QUIET_MS.terminal : QUIET_MS.pipe)) return;
    this.shown = now;
    const left =
      fraction > 0 && fraction < 1
        ? `, about ${duration((((now - this.started) / 1000) * (1 - fraction)) / fraction)} left`
        : '';
    const line = `${Math.floor(100 * fraction)} %  ${text}${left}`;
    process.stderr.write(isTTY ? `\r\x1b[K${line.slice(0, (columns || 80) - 1)}` : `${line}\n`);
    this.dirty = isTTY;
  }

  /** Makes way for other output. */
  clear(): void {
    if (this.dirty) process.stderr.write('\r\x1b[K');
    this.dirty = false;
  }
}
