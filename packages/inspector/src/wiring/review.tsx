import type { PluginsJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { ApiError } from '../endpoint-client.ts'
import { useInspector } from '../inspector.ts'
import { ChangeList } from './change-list.tsx'
import { changesOf } from './changes.ts'
import { Dialog } from './dialog.tsx'
import { itemsOn, wiringOf, type Fault, type Item } from './draft.ts'
import { useEditor } from './editor.ts'
import { rebase, theirsOf } from './rebase.ts'
import { useAttempt } from './use-attempt.ts'
import { useWarnings, WarningList } from './warnings.tsx'

interface Refusal {
  code?: string
  issues?: (Fault & { event?: string; index?: number })[]
}

const refusalOf = (error: unknown): Refusal => (error instanceof ApiError && error.body) || {}

/** Shows what a save would change, and saves. If others saved first, it shows their changes first. */
export function Review(props: { onClose: () => void; onRefused: (first: Item) => void }): VNode {
  const { onClose, onRefused } = props
  const { api } = useInspector()
  const { saved, onSaved, draft, setDraft, announce } = useEditor()
  const { attempt, isBusy, failure } = useAttempt()
  const check = useWarnings(wiringOf(draft))

  async function save(): Promise<void> {
    try {
      const body = { wiring: wiringOf(draft), revision: draft.revision }
      onSaved(await api.send<PluginsJson>('PUT', 'plugins/wiring', body))
      finish('Saved. The wiring is in force in this process.')
    } catch (error) {
      const { code, issues = [] } = refusalOf(error)
      if (code === 'WIRING_CONFLICT') {
        const newer = await api.get<PluginsJson>('plugins')
        // A process that cannot apply the stored wiring has nothing newer to show.
        if (newer.revision === draft.revision) throw error
        return onSaved(newer)
      }
      const items = draft.items.map((item) => {
        const index = itemsOn(draft.items, item.event).indexOf(item)
        const refused = issues.filter((it) => it.event === item.event && it.index === index)
        return { ...item, refused }
      })
      const first = items.find(({ refused }) => refused.length > 0)
      if (!first) throw error
      setDraft({ ...draft, items })
      announce('Nothing was saved. Correct the marked fields.')
      onRefused(first)
    }
  }

  function finish(news: string): void {
    setDraft(undefined)
    announce(news)
    onClose()
  }

  function keepMine(): void {
    const next = rebase(draft, saved)
    if (changesOf(next).length > 0) setDraft(next)
    else finish('The wiring in force has your changes already.')
  }

  // While its own save is under way, a newer revision may be this very draft.
  if (draft.revision !== saved.revision && !isBusy) {
    return (
      <Dialog key="conflict" title="Someone else changed the wiring" onClose={onClose}>
        <p role="alert">
          Your changes are not saved. Since you began, they have put this in force:
        </p>
        <ChangeList draft={theirsOf(draft, saved)} />
        <div class="actions">
          <button onClick={onClose}>Keep editing</button>
          <button class="primary" onClick={keepMine}>
            Put my changes on top
          </button>
        </div>
      </Dialog>
    )
  }

  const isFileChanged = refusalOf(failure).code === 'WIRING_FILE_CHANGED'
  /** Its failure is shown in the server's words, and Save comes back. */
  async function reload(): Promise<void> {
    const loaded = await api.send<PluginsJson>('POST', 'plugins/reload').catch((error: Error) => {
      throw new Error(error.message, { cause: error })
    })
    onSaved(loaded)
  }
  return (
    <Dialog key="review" title="Review changes" isBusy={isBusy} onClose={onClose}>
      <ChangeList draft={draft} />
      <WarningList {...check} />
      {failure && (
        <p class="failure" role="alert">
          {isFileChanged
            ? 'Nothing was saved: the wiring file was changed or deleted outside this application. ' +
              'Load it to put it in force. You can then put your changes on top.'
            : failure.message}
        </p>
      )}
      <div class="actions">
        <button disabled={isBusy} onClick={onClose}>
          Keep editing
        </button>
        <button
          class="primary"
          aria-disabled={isBusy || check.isPending}
          onClick={() => check.isPending || attempt(isFileChanged ? reload : save)}
        >
          {isFileChanged ? 'Load the file' : check.warnings.length > 0 ? 'Save anyway' : 'Save'}
        </button>
      </div>
    </Dialog>
  )
}
