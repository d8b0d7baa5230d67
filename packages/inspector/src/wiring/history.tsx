import type { PluginsJson, RevisionJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { useInspector } from '../inspector.ts'
import { useResource } from '../use-resource.ts'
import { ChangeList } from './change-list.tsx'
import { changesOf } from './changes.ts'
import { Dialog } from './dialog.tsx'
import { draftOf } from './draft.ts'
import { useEditor } from './editor.ts'
import { theirsOf } from './rebase.ts'
import { useAttempt } from './use-attempt.ts'
import { useWarnings, WarningList } from './warnings.tsx'

export const shortRevision = (revision: string): string => revision.slice(0, 8)

const formatTime = (time: string): string =>
  new Date(time).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium' })

/** The revisions that the database has held, and the way back to each. */
export function History({ onClose }: { onClose: () => void }): VNode {
  const { api } = useInspector()
  const { saved } = useEditor()
  const [chosen, choose] = useState<RevisionJson>()
  const { data, error } = useResource(saved.revision, 0, () =>
    api.get<RevisionJson[]>('plugins/history'),
  )
  if (chosen) return <Restore chosen={chosen} onBack={() => choose(undefined)} onClose={onClose} />

  const inForce = data?.find(({ revision }) => revision === saved.revision)
  return (
    <Dialog title="History" onClose={onClose}>
      {error && (
        <p class="failure" role="alert">
          {error.message}
        </p>
      )}
      <p class="quiet">
        {data?.length === 0
          ? 'Nothing has been saved yet.'
          : 'Choose a revision to see what restoring it would change.'}
      </p>
      <ul class="palette">
        {data?.map((it, index) => (
          <li>
            <button onClick={() => choose(it)}>
              <span class="terms">
                <b class="name">{formatTime(it.savedAt)}</b>
                <code>{shortRevision(it.revision)}</code>
                {it === inForce && <span class="tag">in force</span>}
              </span>
              <small>{summaryOf(it, data[index + 1])}</small>
            </button>
          </li>
        ))}
      </ul>
    </Dialog>
  )
}

/** Where a save differed from the one before it. */
function summaryOf({ wiring }: RevisionJson, earlier: RevisionJson | undefined): string {
  if (!earlier) return 'The oldest that is listed'
  const [first, ...others] = Object.keys({ ...earlier.wiring, ...wiring }).filter(
    (event) => JSON.stringify(wiring[event]) !== JSON.stringify(earlier.wiring[event]),
  )
  if (!first) return 'Changed no entry'
  return `Changed ${first}${others.length > 0 ? ` and ${others.length} more` : ''}`
}

function Restore(props: { chosen: RevisionJson; onBack: () => void; onClose: () => void }): VNode {
  const { chosen, onBack, onClose } = props
  const { api } = useInspector()
  const { saved, onSaved, announce } = useEditor()
  const { attempt, isBusy, failure } = useAttempt()
  const check = useWarnings(chosen.wiring)
  const difference = theirsOf(draftOf(saved), chosen)
  const name = `revision ${shortRevision(chosen.revision)}`

  async function restore(): Promise<void> {
    // Sent as it was stored, since only then is it known again and checked as a load is.
    const body = { wiring: chosen.wiring, revision: saved.revision }
    onSaved(await api.send<PluginsJson>('PUT', 'plugins/wiring', body))
    announce(`Restored ${name}.`)
    onClose()
  }

  const hasChanges = changesOf(difference).length > 0
  return (
    <Dialog title={`Restore ${name}?`} isBusy={isBusy} onClose={onClose}>
      <p class="quiet">
        It was saved on {formatTime(chosen.savedAt)}.{' '}
        {hasChanges ? 'Restoring it makes these changes:' : 'It has the entries that are in force.'}
      </p>
      {hasChanges && <ChangeList draft={difference} />}
      <WarningList {...check} />
      {failure && (
        <p class="failure" role="alert">
          {failure.message}
        </p>
      )}
      <div class="actions">
        <button disabled={isBusy} onClick={onBack}>
          Back
        </button>
        <button
          class="primary"
          disabled={chosen.revision === saved.revision}
          aria-disabled={isBusy || check.isPending}
          onClick={() => check.isPending || attempt(restore)}
        >
          {check.warnings.length > 0 ? 'Restore anyway' : 'Restore'}
        </button>
      </div>
    </Dialog>
  )
}
