export function formatDuration(ms: number): string {
  if (ms > 0 && ms < 0.0005) return '<1 µs'
  if (ms < 0.9995) return `${Math.round(ms * 1000)} µs`
  if (ms < 999.5) return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`
  if (ms < 119_950) return `${(ms / 1000).toFixed(1)} s`
  return ms < 7_200_000 ? `${Math.round(ms / 60_000)} min` : `${(ms / 3_600_000).toFixed(1)} h`
}

export function formatClock(time: number): string {
  return new Date(time).toLocaleTimeString('en-GB')
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}
