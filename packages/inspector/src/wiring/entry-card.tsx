import type { ComponentChildren, VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { Tags } from '../components/tags.tsx'
import { faultsOf, isOn, priorityOf, withField, type Item } from './draft.ts'
import { useEditor } from './editor.ts'
import { Field } from './field.tsx'
import { Faults, type Form } from './field-frame.tsx'
import { isRecord, keysOf, unparsedIn, valueAt } from './json.ts'

interface Props {
  item: Item
  place: number
  /** Names its pattern, if that is not what the lane shows. */
  via: VNode | false
  onRemove: () => void
  children: ComponentChildren
}

const PRIORITY = { type: 'number', default: 0, description: 'Higher runs first.' }

/** An entry in its lane. Its name opens its form. */
export function EntryCard({ item, place, via, onRemove, children }: Props): VNode {
  const { draft, setDraft, opened, open, pluginOf, nameOf } = useEditor()
  const { id, entry } = item
  const card = useRef<HTMLLIElement>(null)
  const [asJson, setAsJson] = useState(false)
  const plugin = pluginOf(entry)
  const isOpen = opened?.id === id
  const faults = faultsOf(item)
  const form: Form = {
    root: plugin?.schema ?? {},
    faults,
    set: (path, value) => setDraft(withField(draft, id, path, value)),
  }

  useLayoutEffect(() => {
    if (!isOpen || opened.isFocused) return
    opened.isFocused = true
    const find = (query: string): HTMLElement | null | undefined =>
      card.current?.querySelector(query)
    const field = find('[aria-invalid=true]') ?? find('.form :is(input, select, textarea, button)')
    card.current?.scrollIntoView({ block: 'nearest' })
    field?.focus()
  }, [opened])

  const hasField = ([key]: readonly unknown[]): boolean => key === 'config' || key === 'priority'
  return (
    <li
      ref={card}
      class={`card entry ${isOn(entry) ? '' : 'off'} ${faults.length ? 'faulty' : ''}`}
    >
      <span class="place">{isOn(entry) ? place : '–'}</span>
      <h3 class="name">
        <button aria-expanded={isOpen} onClick={() => open(isOpen ? undefined : id)}>
          {nameOf(entry)}
        </button>
      </h3>
      {children}
      <span class="terms">
        <input
          type="checkbox"
          role="switch"
          aria-label={`Run ${nameOf(entry)}`}
          checked={isOn(entry)}
          onChange={() => form.set(['enabled'], isOn(entry) ? false : undefined)}
        />
        <span class="priority">priority {priorityOf(entry)}</span>
        <Tags listener={{ guard: plugin?.guard, background: plugin?.background }} />
        {item.was === undefined && <span class="tag unsaved">new</span>}
      </span>
      {via}
      {!isOpen && <Summary config={entry.config} />}
      <Faults faults={faults.filter(({ path }) => !isOpen || !hasField(path))} depth={1} />
      {isOpen && (
        <div class="form" role="group" aria-label={`Settings of ${nameOf(entry)}`}>
          {plugin?.description && <p class="quiet">{plugin.description}</p>}
          {via && <p class="note">A change here applies to all that {item.event} reaches.</p>}
          <Field
            key={asJson}
            form={form}
            path={['config']}
            label="Configuration"
            schema={asJson ? {} : form.root}
            value={entry.config}
          />
          <Field
            form={form}
            path={['priority']}
            label="Priority"
            schema={PRIORITY}
            value={entry.priority}
          />
          <div class="actions">
            <button
              disabled={unparsedIn(entry.config).length > 0}
              onClick={() => setAsJson(!asJson)}
            >
              {asJson ? 'Edit as a form' : 'Edit as JSON'}
            </button>
            <button class="failure" onClick={onRemove}>
              Remove
            </button>
          </div>
        </div>
      )}
    </li>
  )
}

function Summary({ config }: { config: unknown }): VNode | null {
  if (config === undefined || unparsedIn(config).length > 0) return null
  const lines = isRecord(config)
    ? keysOf(config).map((key) => `${key}: ${JSON.stringify(valueAt(config, key))}`)
    : [JSON.stringify(config)]
  return (
    <>
      {lines.slice(0, 3).map((line) => (
        <span class="source" title={line}>
          {line}
        </span>
      ))}
      {lines.length > 3 && <small>and {lines.length - 3} more</small>}
    </>
  )
}
