import { useEffect, useState } from 'preact/hooks'

/** A version for what no stream tells of. It rises while the page is in sight, and on request. */
export function useTicks(milliseconds: number): [version: number, tick: () => void] {
  const [version, setVersion] = useState(0)
  const tick = (): void => setVersion((it) => it + 1)
  useEffect(() => {
    const timer = setInterval(() => document.hidden || tick(), milliseconds)
    return () => clearInterval(timer)
  }, [milliseconds])
  return [version, tick]
}
