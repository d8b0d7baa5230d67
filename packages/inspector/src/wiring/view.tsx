import type { PluginsJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import { Pending } from '../components/empty.tsx'
import { useInspector } from '../inspector.ts'
import { useResource } from '../use-resource.ts'
import { EditorContext, type Editor } from './editor.ts'
import { RolloutBar } from './rollout.tsx'
import { SaveBar } from './save-bar.tsx'
import { TargetList } from './target-list.tsx'
import { pointsOf } from './targets.ts'
import { useDraft } from './use-draft.ts'

/** The editor of the plugins' wiring. */
export function PluginsView(): VNode {
  const { api, live } = useInspector()
  const { data, error } = useResource('plugins', live.wiring, async () => ({
    at: performance.now(),
    saved: await api.get<PluginsJson>('plugins'),
  }))
  // A write answers with the new state, which a read that began before it must not undo.
  const [answer, setAnswer] = useState<typeof data>()
  if (!data) return <Pending error={error} />
  const { saved } = answer && answer.at > data.at ? answer : data
  return <Editing saved={saved} onSaved={(saved) => setAnswer({ at: performance.now(), saved })} />
}

function Editing({ saved, onSaved }: Pick<Editor, 'saved' | 'onSaved'>): VNode {
  const { services } = useInspector()
  const points = useMemo(() => pointsOf(services), [services])
  const [draft, setDraft] = useDraft(saved)
  const [opened, setOpened] = useState<Editor['opened']>()
  const [news, announce] = useState('')

  const editor: Editor = {
    saved,
    onSaved,
    points,
    draft,
    setDraft(next) {
      announce('')
      setDraft(next)
    },
    opened,
    open: (id) => setOpened(id === undefined ? undefined : { id }),
    announce,
    pluginOf: ({ plugin }) => saved.plugins.find(({ id }) => id === plugin),
    nameOf: (entry) => editor.pluginOf(entry)?.name ?? entry.plugin,
  }
  return (
    <EditorContext.Provider value={editor}>
      <div class="editor">
        <TargetList />
        <RolloutBar />
        <SaveBar news={news} />
      </div>
    </EditorContext.Provider>
  )
}
