import type { PluginsJson } from '@hookline/debug-protocol'
import { useMemo, useState } from 'preact/hooks'
import { readStored, useStored } from '../use-stored.ts'
import { changesOf } from './changes.ts'
import { draftOf, type Draft } from './draft.ts'

/** Outlives the view, also where the browser forbids storage. */
let kept = parse(readStored('sessionStorage', 'draft'))

// Closing the tab is the one thing that a draft does not survive.
addEventListener('beforeunload', (event) => kept && event.preventDefault())

/** The unsaved work of this tab, or else the wiring in force. */
export function useDraft(saved: PluginsJson): [Draft, (draft: Draft | undefined) => void] {
  const [, store] = useStored('sessionStorage', 'draft')
  const [edited, setEdited] = useState(kept)
  const clean = useMemo(() => draftOf(saved), [saved.revision])

  function set(draft: Draft | undefined): void {
    kept = draft && changesOf(draft).length > 0 ? draft : undefined
    setEdited(draft)
    store(kept ? JSON.stringify(kept) : '')
  }
  // An edit that changes nothing yet, such as the 0 of 0.5, stays until a newer wiring comes.
  return [kept ?? (edited?.revision === saved.revision ? edited : clean), set]
}

function parse(text: string): Draft | undefined {
  try {
    const draft = JSON.parse(text) as Draft
    return changesOf(draft).length > 0 ? draft : undefined
  } catch {
    return undefined
  }
}
