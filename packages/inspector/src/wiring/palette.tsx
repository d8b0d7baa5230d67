import type { PluginJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import { Tags } from '../components/tags.tsx'
import { matcher } from '../search.ts'
import { Dialog } from './dialog.tsx'
import { useEditor } from './editor.ts'
import { same } from './json.ts'
import { blankOf } from './schema.ts'
import type { Point } from './targets.ts'

/** Adds an entry, from the plugins that suit the phase and every hook point in reach. */
export function Palette(props: { event: string; stage: string; reach: Point[] }): VNode {
  const { event, stage, reach } = props
  const { saved, draft, setDraft, open, announce } = useEditor()
  const [search, setSearch] = useState<string>()
  const suited = useMemo(
    () =>
      saved.plugins.filter(({ phases, points }) => {
        const allowed = new Set(points)
        return phases.some((it) => it === stage) && reach.every(({ name }) => allowed.has(name))
      }),
    [saved, reach],
  )
  if (suited.length === 0 || reach.length === 0) return <p class="add">No plugin suits</p>

  function add({ id: plugin, name, schema }: PluginJson): void {
    const id = crypto.getRandomValues(new Uint32Array(2)).join('-')
    const config = blankOf(schema, schema)
    const entry = config === undefined || same(config, {}) ? { plugin } : { plugin, config }
    setSearch(undefined)
    setDraft({ ...draft, items: [...draft.items, { id, event, entry }] })
    open(id)
    announce(`Added ${name}.`)
  }

  const matches = matcher(search ?? '')
  const found = suited.filter((it) => matches(`${it.name} ${it.id} ${it.description}`))
  return (
    <>
      <button class="add" onClick={() => setSearch('')}>
        + Add plugin
      </button>
      {search !== undefined && (
        <Dialog title={`Add a plugin to ${event}`} onClose={() => setSearch(undefined)}>
          <input
            aria-label="Search plugins"
            placeholder="Search plugins"
            onInput={({ currentTarget }) => setSearch(currentTarget.value)}
            onKeyDown={(press) => {
              if (press.key !== 'Enter' || press.isComposing || !found[0]) return
              press.preventDefault()
              add(found[0])
            }}
          />
          <ul class="palette">
            {found.map((plugin) => (
              <li key={plugin.id}>
                <button onClick={() => add(plugin)}>
                  <span class="terms">
                    <b class="name">{plugin.name}</b>
                    <Tags listener={{ guard: plugin.guard, background: plugin.background }} />
                  </span>
                  <small>{plugin.description}</small>
                </button>
              </li>
            ))}
          </ul>
          {found.length === 0 && <p class="quiet">No plugin that suits this place matches.</p>}
        </Dialog>
      )}
    </>
  )
}
