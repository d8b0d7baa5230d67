import type { TracedCall } from '@hookline/debug-protocol'
import { useEffect, useState } from 'preact/hooks'
import type { Api } from './endpoint-client.ts'
import { followStream, MOST_CALLS, RETRY_MS } from './stream.ts'

/** What the stream has told so far. */
export interface Live {
  status: 'connecting' | 'live' | 'offline'
  /** Whether there is a tracer. One that has stopped still shows what it recorded. */
  tracing: boolean
  stopped: boolean
  /** The outermost calls that the tracer keeps, newest first. */
  calls: TracedCall[]
  /** Rises when listings have gone stale. */
  wiring: number
  /** Rises when calls have come or gone. */
  activity: number
}

/** However fast calls arrive, the page draws them this often. */
const DRAW_MS = 200

export function useLive(api: Api): Live {
  const [live, setLive] = useState<Live>({
    status: 'connecting',
    tracing: false,
    stopped: false,
    calls: [],
    wiring: 0,
    activity: 0,
  })
  // A browser allows six connections to a host, so tabs in the background give theirs back.
  const isVisible = useVisibility()

  useEffect(() => {
    if (!isVisible) return
    const stop = new AbortController()
    const next = { ...live }
    let calls = new Map(live.calls.map((call) => [call.id, call]))
    let limit = calls.size
    let connection = 0
    let timer: ReturnType<typeof setTimeout> | undefined

    function change(changes: Partial<Live>): void {
      Object.assign(next, changes)
      timer ??= setTimeout(() => {
        timer = undefined
        if (stop.signal.aborted) return
        const kept = [...calls.values()].sort((a, b) => b.id - a.id).slice(0, limit)
        calls = new Map(kept.map((call) => [call.id, call]))
        setLive({ ...next, calls: kept })
      }, DRAW_MS)
    }

    /** What the stream has brought meanwhile is newer than the listing. */
    async function addEarlier(wanted: number): Promise<void> {
      const earlier = await api.get<TracedCall[]>(`traces/recent?limit=${limit}`).catch(() => {})
      if (stop.signal.aborted || wanted !== connection) return
      if (!earlier) return void setTimeout(() => void addEarlier(wanted), RETRY_MS)
      for (const call of earlier) if (!calls.has(call.id)) calls.set(call.id, call)
      change({ activity: next.activity + 1 })
    }

    const onLost = (): void => change({ status: 'offline' })
    void followStream(
      api,
      stop.signal,
      {
        ready(stream) {
          // The application may have restarted, with other listeners and the same ids.
          calls.clear()
          limit = Math.min(stream.limit, MOST_CALLS)
          const stopped = !stream.tracing && limit > 0
          const tracing = stream.tracing || stopped
          change({ status: 'live', tracing, stopped, wiring: next.wiring + 1 })
          connection++
          if (tracing) void addEarlier(connection)
        },
        call(call) {
          calls.set(call.id, call)
          change({ activity: next.activity + 1 })
        },
        reset() {
          calls.clear()
          change({ activity: next.activity + 1 })
        },
        wiring: () => change({ wiring: next.wiring + 1 }),
      },
      onLost,
    )
    return () => stop.abort()
  }, [api, isVisible])

  return live
}

function useVisibility(): boolean {
  const [isVisible, setVisible] = useState(!document.hidden)
  useEffect(() => {
    const read = (): void => setVisible(!document.hidden)
    document.addEventListener('visibilitychange', read)
    return () => document.removeEventListener('visibilitychange', read)
  }, [])
  return isVisible
}
