import type { CallList, TracedCall, TracerState } from '@hookline/debug-protocol'
import { useInspector } from '../inspector.ts'
import { MOST_CALLS } from '../stream.ts'
import { useResource } from '../use-resource.ts'
import { useTicks } from '../use-ticks.ts'

interface List {
  id: CallList
  title: string
  whenEmpty: [title: string, advice: string]
}

export const lists: [List, ...List[]] = [
  {
    id: 'recent',
    title: 'Recent',
    whenEmpty: [
      'No calls yet',
      'Use the application. Each hooked call appears here as soon as it ends.',
    ],
  },
  {
    id: 'failed',
    title: 'Failed',
    whenEmpty: [
      'No call has failed',
      'A call stays here if it throws, or if a nested call or a background listener fails.',
    ],
  },
  {
    id: 'slowest',
    title: 'Slowest',
    whenEmpty: [
      'No call has ended yet',
      'The calls that took longest stay here, however many quick ones follow.',
    ],
  },
  {
    id: 'running',
    title: 'Running',
    whenEmpty: [
      'No call is running',
      'A call that hangs stays here, with the listener that it waits for.',
    ],
  },
]

/** The stream tells only of calls that have ended, so the page asks for the rest. */
const REFRESH_MS = 1000

interface Loaded {
  state: TracerState | undefined
  /** The one that deserves a look comes first. Absent until they are loaded. */
  calls: TracedCall[] | undefined
  error: Error | undefined
}

export function useCallList(list: CallList): Loaded {
  const { api, live } = useInspector()
  const [tick] = useTicks(REFRESH_MS)
  const state = useResource('tracer', tick, () => api.get<TracerState>('tracer'))
  const changed = list === 'running' ? tick : list !== 'recent' && state.data?.versions[list]
  const calls = useResource(list, `${live.wiring} ${changed}`, async () => {
    if (list === 'recent') return undefined
    const loaded = await api.get<TracedCall[]>(`traces/${list}?limit=${MOST_CALLS}`)
    return list === 'failed' ? loaded.reverse() : loaded
  })
  return {
    state: state.data,
    calls: list === 'recent' ? live.calls : calls.data,
    error: calls.error,
  }
}
