import type { ListenerJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'

/** A listener's options and labels. A trace knows only some of them. */
export function Tags({ listener }: { listener: Partial<ListenerJson> }): VNode {
  const { guard, background, once, conditional, target, runBefore, runAfter, labels } = listener
  const { group, oldMethod } = listener
  const flags: [text: string | false | null | undefined, meaning: string][] = [
    [guard && 'guard', 'No stop skips it, and returning false fails the call'],
    [background && 'background', 'The call does not wait for it'],
    [once && 'once', 'It runs a single time'],
    [conditional && 'when', 'It runs only if its condition passes'],
    [target && `one ${target}`, 'It runs only for one instance'],
    [!!runBefore?.length && `before ${runBefore.join(', ')}`, 'runBefore overrides its priority'],
    [!!runAfter?.length && `after ${runAfter.join(', ')}`, 'runAfter overrides its priority'],
    [group && `group ${group}`, 'Running this group again replaces it'],
    [oldMethod && `old name ${oldMethod}`, 'It reaches the method only by a former name'],
  ]
  return (
    <span class="tags">
      {flags.map(
        ([text, meaning]) =>
          text && (
            <span class="tag" title={meaning}>
              {text}
            </span>
          ),
      )}
      {Object.entries(labels ?? {}).map(([key, value]) => (
        <span class="tag label" title={`${key}: ${value}`}>
          {value === true ? key : `${key}: ${value}`}
        </span>
      ))}
    </span>
  )
}
