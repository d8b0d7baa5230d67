import type { RolloutJson } from '@hookline/debug-protocol'
import type { Rollout, WiredProcess } from '@hookline/internal'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { useInspector } from '../inspector.ts'
import { useResource } from '../use-resource.ts'
import { Dialog } from './dialog.tsx'
import { useEditor } from './editor.ts'
import { History, shortRevision } from './history.tsx'

const POLL_MS = 1000

/** Says for which processes the editor speaks, and leads to them and to the history. */
export function RolloutBar(): VNode | null {
  const { data, error } = useRollout()
  const [dialog, setDialog] = useState<'processes' | 'history'>()
  const close = (): void => setDialog(undefined)
  if (!data && !error) return null

  const isSettled = !data || data.processes.every((it) => stateOf(it, data) === 'current')
  return (
    <section class="rollout" aria-label="Processes">
      <p class={error ? 'failure' : isSettled ? 'quiet' : 'changed'} aria-live="polite">
        {error ? `It is unknown which processes have this wiring. ${error.message}` : null}
        {!error && data && summaryOf(data)}
      </p>
      {data?.storage === 'database' && (
        <div class="actions">
          <button onClick={() => setDialog('processes')}>Processes</button>
          <button onClick={() => setDialog('history')}>History</button>
        </div>
      )}
      {dialog === 'processes' && data && <Processes rollout={data} onClose={close} />}
      {dialog === 'history' && <History onClose={close} />}
    </section>
  )
}

/** Polls, since the stream tells only of the process that serves it. */
function useRollout(): { data?: RolloutJson; error?: Error } {
  const { api } = useInspector()
  const { saved } = useEditor()
  const [round, setRound] = useState(0)
  const { data, error } = useResource('processes', round, async () => ({
    askedAt: saved.revision,
    rollout: await api.get<RolloutJson>('plugins/processes'),
  }))
  useEffect(() => {
    const timer = setInterval(() => document.hidden || setRound((it) => it + 1), POLL_MS)
    return () => clearInterval(timer)
  }, [])

  // What was true before a save must not pass for news of it.
  if (data?.rollout?.storage === 'database' && data.askedAt !== saved.revision) {
    return { data: { ...data.rollout, revision: saved.revision }, error }
  }
  return { data: data?.rollout, error }
}

type State = 'current' | 'behind' | 'cannot apply' | 'silent'

function stateOf(process: WiredProcess, { revision = process.revision }: Rollout): State {
  if (process.silentFor) return 'silent'
  if (process.problem) return 'cannot apply'
  return process.revision === revision ? 'current' : 'behind'
}

function summaryOf(rollout: Rollout): string {
  const { storage, revision, processes } = rollout
  if (storage === 'file') {
    const [self] = processes
    const others = 'Any other keeps its wiring until it loads the file.'
    return `The wiring is in a file, so this page speaks for one process: ${self?.name}. ${self?.problem ?? others}`
  }
  if (!revision) return 'The database has no wiring yet.'
  const count = (state: State): number =>
    processes.filter((it) => stateOf(it, rollout) === state).length
  const [current, refusing, silent] = [count('current'), count('cannot apply'), count('silent')]
  return [
    `Revision ${shortRevision(revision)} is in force in ${current} of ${processes.length} ${processes.length === 1 ? 'process' : 'processes'}.`,
    refusing > 0 && `${refusing} cannot apply it.`,
    silent > 0 && `${silent} ${silent === 1 ? 'is' : 'are'} silent.`,
  ]
    .filter(Boolean)
    .join(' ')
}

function Processes({ rollout, onClose }: { rollout: Rollout; onClose: () => void }): VNode {
  return (
    <Dialog title="Processes" onClose={onClose}>
      <p class="quiet">{summaryOf(rollout)}</p>
      <div class="review" tabIndex={0} role="group" aria-label="Each process">
        <ul>
          {rollout.processes.map((process) => {
            const { name, revision, problem, silentFor } = process
            const state = stateOf(process, rollout)
            return (
              <li class={state.replace(' ', '-')}>
                <span class="tag">{state}</span> <b>{name}</b>
                <code>revision {shortRevision(revision)}</code>
                {silentFor && (
                  <p>Last heard {silentFor} s ago. It has ended, or has lost the database.</p>
                )}
                {problem && <p>{problem}</p>}
              </li>
            )
          })}
        </ul>
      </div>
    </Dialog>
  )
}
