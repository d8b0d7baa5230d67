import { useEffect, useState } from 'preact/hooks'

/** Neither field is set while the first answer is on its way. */
interface Resource<Data> {
  data?: Data
  error?: Error
}

/** The rest between two loads of one thing, so that a busy application is not asked without end. */
const REST_MS = 1000

/**
 * Loads what `key` names, and again after `version` changes or a load fails. Meanwhile the last
 * data stays on show, and only one load is under way.
 */
export function useResource<Data>(
  key: string,
  version: number | string,
  load: () => Promise<Data>,
): Resource<Data> {
  const [last, setLast] = useState<
    Resource<Data> & { key: string; version: number | string; at: number }
  >()
  const known = last?.key === key ? last : undefined
  const isStale = known?.version !== version || known.error !== undefined

  useEffect(() => {
    if (!isStale) return
    let isWanted = true
    const settle = (outcome: Resource<Data>): void => {
      if (isWanted) setLast({ data: known?.data, ...outcome, key, version, at: performance.now() })
    }
    const start = (): void =>
      void load().then(
        (data) => settle({ data }),
        (error: Error) => settle({ error }),
      )
    const rest = known?.error ? 3 * REST_MS : REST_MS
    const timer = setTimeout(start, known ? known.at + rest - performance.now() : 0)
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [key, isStale, known])

  return known ?? {}
}
