import type { ComponentChildren, VNode } from 'preact'
import { useId, useLayoutEffect, useRef } from 'preact/hooks'
import type { Fault } from './draft.ts'
import { Faults, type FieldProps } from './field-frame.tsx'
import { startsWith } from './json.ts'
import { blankOf } from './schema.ts'

type Keys = (string | number)[]

/** The faults within a value that none of the fields for `keys` will show. */
export function faultsBeside({ form, path }: FieldProps, keys: Keys): Fault[] {
  return form.faults.filter(
    (it) => startsWith(it.path, path) && !keys.some((key) => key === it.path[path.length]),
  )
}

/** The frame of a list or an object, which can be set and unset as a whole. */
export function Group(props: FieldProps & { keys: Keys; children: ComponentChildren }): VNode {
  const { form, path, label, schema, value, isRequired, keys, children } = props
  const id = useId()
  const box = useRef<HTMLDivElement>(null)
  const faults = faultsBeside(props, keys)
  const isSet = value !== undefined

  // The focus goes to a field that was added, and stays in the group when one is removed.
  const size = useRef(keys.length)
  useLayoutEffect(() => {
    const added = box.current?.querySelectorAll(':scope > .removable')[keys.length - 1]
    if (keys.length > size.current) added?.querySelector<HTMLElement>('[id]')?.focus()
    if (keys.length !== size.current && document.activeElement === document.body) {
      box.current?.focus()
    }
    size.current = keys.length
  }, [keys.length])

  return (
    <div
      ref={box}
      class={`group ${schema.type === 'array' ? 'list' : 'nested'}`}
      role="group"
      tabIndex={-1}
      aria-label={label}
      aria-describedby={id}
      aria-invalid={faults.length > 0}
    >
      <div class="caption">
        <b>{label}</b>
        {isRequired && <small>required</small>}
        {!(isRequired && isSet) && (
          <button
            aria-label={`${isSet ? 'Unset' : 'Set'} ${label}`}
            onClick={() => form.set(path, isSet ? undefined : blankOf(schema, form.root))}
          >
            {isSet ? 'Unset' : 'Set'}
          </button>
        )}
      </div>
      {children}
      <div id={id} class="about">
        <Faults faults={faults} depth={path.length} />
        {schema.description && <small>{schema.description}</small>}
        {!isSet && 'default' in schema && <small>Default: {JSON.stringify(schema.default)}</small>}
      </div>
    </div>
  )
}

export function Removable(props: {
  label: string
  onRemove: () => void
  children: ComponentChildren
}): VNode {
  return (
    <div class="removable">
      {props.children}
      <button aria-label={`Remove ${props.label}`} onClick={props.onRemove}>
        ×
      </button>
    </div>
  )
}
