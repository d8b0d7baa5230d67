import type { TracerState } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { useInspector } from '../inspector.ts'

/** Sets the tracer's `changes`, in the application and so for every reader. */
export function ChangesSwitch({ state }: { state: TracerState }): VNode {
  const { api } = useInspector()
  /** What the reader chose. It shows until an answer comes that was asked for after it. */
  const [choice, setChoice] = useState<{ isOn: boolean; staleAnswers: number }>()
  const [error, setError] = useState<Error>()
  useEffect(() => {
    setChoice((it) =>
      it && it.staleAnswers > 0 ? { ...it, staleAnswers: it.staleAnswers - 1 } : undefined,
    )
  }, [state])

  function choose(isOn: boolean): void {
    setError(undefined)
    setChoice({ isOn, staleAnswers: Infinity })
    api.send('PUT', 'tracer', { changes: isOn }).then(
      // The page has at most one request for the state under way.
      () => setChoice({ isOn, staleAnswers: 1 }),
      (failure: Error) => {
        setChoice(undefined)
        setError(failure)
      },
    )
  }

  return (
    <>
      <label class="switch" title="Finds who changed what in later calls, and makes each cost more">
        <input
          type="checkbox"
          role="switch"
          checked={choice?.isOn ?? state.changes}
          onChange={(event) => choose(event.currentTarget.checked)}
        />
        Compare changes
      </label>
      {error && (
        <p class="failure" role="alert">
          {error.message}
        </p>
      )}
    </>
  )
}
