import type {
  SkippedBecause,
  TracedCall,
  TracedChange,
  TracedError,
  TracedStep,
  TracedValue,
} from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { Source } from '../components/source.tsx'
import { formatDuration, plural } from '../format.ts'
import { changesOf, requestLine } from './call-tree.ts'

const SKIPS: Record<SkippedBecause, string> = {
  when: 'its condition said no',
  target: 'it is for another instance',
  once: 'it has run once',
  stopped: 'the phase was stopped',
  threw: 'an earlier step failed',
  result: 'a listener gave the result',
  cancelled: 'a listener cancelled the call',
}

/** What a step did, beside taking time. */
export function StepNotes({ step }: { step: TracedStep }): VNode {
  return (
    <>
      {step.skipped && <span>skipped: {SKIPS[step.skipped]}</span>}
      {changesOf(step).map((change) => (
        <span>
          <span class="change">
            {change.kind} <code>{change.path}</code>
          </span>
          <Values change={change} />
        </span>
      ))}
      <Omitted count={step.omittedChanges} noun="more change" />
      {step.partial && (
        <span title="A change beyond the snapshot's bounds would not be seen">
          compared in part
        </span>
      )}
      {step.stopped && <span class="stop">stopped the phase</span>}
      {step.outcome === 'refused' ? (
        <span class="failure">refused the call</span>
      ) : (
        <Thrown error={step.error} />
      )}
      <StillRunning part={step} />
      {step.givenUp && <span>after its attempt was given up</span>}
      {step.listener?.background && <span>in the background</span>}
      <Omitted count={step.omittedCalls} noun="nested call" />
    </>
  )
}

export function CallNotes({ call }: { call: TracedCall }): VNode {
  return (
    <>
      {call.kind === 'event' && <span>custom event</span>}
      {call.request && <span>{requestLine(call.request)}</span>}
      <StillRunning part={call} />
      <Thrown error={call.error} />
      {(['args', 'payload', 'result'] as const).map(
        (part) =>
          call[part] !== undefined && (
            <details>
              <summary>{part}</summary>
              <pre>{JSON.stringify(call[part], null, 2)}</pre>
            </details>
          ),
      )}
      <Omitted count={call.omittedSteps} noun="step" />
    </>
  )
}

/** The old and the new value, if the tracer records values. */
export function Values({ change: { before, after } }: { change: TracedChange }): VNode | null {
  if (before === undefined && after === undefined) return null
  const text = (value: TracedValue): string => JSON.stringify(value)
  return (
    <code class="values">
      {before !== undefined && <del title={text(before)}>{text(before)}</del>}
      {before !== undefined && after !== undefined && ' → '}
      {after !== undefined && <ins title={text(after)}>{text(after)}</ins>}
    </code>
  )
}

function StillRunning({ part }: { part: TracedCall | TracedStep }): VNode | null {
  if (part.outcome !== 'running') return null
  return (
    <span>
      still running{part.elapsed !== undefined && ` after ${formatDuration(part.elapsed)}`}
    </span>
  )
}

export function Thrown({ error }: { error: TracedError | undefined }): VNode | null {
  if (!error) return null
  return (
    <span class="failure">
      threw {error.name}
      {error.code !== undefined && ` (${error.code})`}
      {error.message && `: ${error.message}`}
      {error.source && (
        <>
          {' '}
          at <Source source={error.source} />
        </>
      )}
    </span>
  )
}

function Omitted({ count, noun }: { count: number | undefined; noun: string }): VNode | null {
  return count ? <span>{plural(count, noun)} not recorded</span> : null
}
