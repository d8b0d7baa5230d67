import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { hrefOf } from '../address.ts'
import { plural } from '../format.ts'
import { ChangeList } from './change-list.tsx'
import { changesOf } from './changes.ts'
import { Dialog } from './dialog.tsx'
import { faultsOf, type Item } from './draft.ts'
import { useEditor } from './editor.ts'
import { unparsedIn } from './json.ts'
import { Review } from './review.tsx'
import { targetOf } from './targets.ts'

/** The state of the draft, and the ways to end it. */
export function SaveBar({ news }: { news: string }): VNode {
  const { saved, draft, setDraft, open, announce } = useEditor()
  const [dialog, setDialog] = useState<'review' | 'discard'>()
  const close = (): void => setDialog(undefined)
  const count = changesOf(draft).length
  const faulty = draft.items.filter((it) => faultsOf(it).length > 0)

  function show(item: Item | undefined): void {
    if (!item) return
    close()
    location.hash = hrefOf({ view: 'plugins', item: targetOf(item.event) })
    open(item.id)
  }

  function review(): void {
    const unfinished = draft.items.find(({ entry }) => unparsedIn(entry).length > 0)
    if (!unfinished) return setDialog('review')
    show(unfinished)
    announce('Correct the marked field first.')
  }

  function discard(): void {
    close()
    setDraft(undefined)
    announce('Discarded your changes.')
  }

  return (
    <div class="save-bar">
      <b class={count ? 'changed' : 'quiet'}>
        {count ? plural(count, 'unsaved change') : 'No unsaved changes'}
      </b>
      {faulty.length > 0 && (
        <button class="failure" onClick={() => show(faulty[0])}>
          Show {plural(faulty.flatMap(faultsOf).length, 'error')}
        </button>
      )}
      <p class="quiet" aria-live="polite">
        {draft.revision !== saved.revision && (
          <span class="changed">Someone else has changed the wiring. </span>
        )}
        {news}
      </p>
      <div class="actions">
        <button disabled={!count} onClick={() => setDialog('discard')}>
          Discard
        </button>
        <button class="primary" disabled={!count} onClick={review}>
          Review changes
        </button>
      </div>
      {dialog === 'review' && <Review onClose={close} onRefused={show} />}
      {dialog === 'discard' && (
        <Dialog title="Discard these changes?" onClose={close}>
          <ChangeList draft={draft} />
          <div class="actions">
            <button onClick={close}>Keep editing</button>
            <button class="failure" onClick={discard}>
              Discard them
            </button>
          </div>
        </Dialog>
      )}
    </div>
  )
}
