import type { ComponentChildren, VNode } from 'preact'
import { useId } from 'preact/hooks'
import type { Fault } from './draft.ts'
import { startsWith, type Path } from './json.ts'
import type { Schema } from './schema.ts'

/** What the fields of one entry share. Paths start at the entry. */
export interface Form {
  root: Schema
  faults: Fault[]
  set: (path: Path, value: unknown) => void
}

export interface FieldProps {
  form: Form
  path: Path
  label: string
  schema: Schema
  value: unknown
  isRequired?: boolean
}

/** What ties a control to its label, its hint and its faults. */
export interface Ties {
  id: string
  'aria-describedby': string
  'aria-invalid': boolean
  'aria-required': boolean
}

/** The label, hint and faults around one control. */
export function FieldFrame(
  props: FieldProps & { children: (ties: Ties) => ComponentChildren },
): VNode {
  const { form, path, label, schema, isRequired = false, children } = props
  const id = useId()
  const faults = form.faults.filter((it) => startsWith(it.path, path))
  return (
    <div class="field">
      <div class="caption">
        <label for={id}>{label}</label>
        {isRequired && <small>required</small>}
      </div>
      {children({
        id,
        'aria-describedby': `${id}-about`,
        'aria-invalid': faults.length > 0,
        'aria-required': isRequired,
      })}
      <div id={`${id}-about`} class="about">
        <Faults faults={faults} depth={path.length} />
        {schema.description && <small>{schema.description}</small>}
      </div>
    </div>
  )
}

/** Each message, after what its path holds beyond the first `depth` keys. */
export function Faults({ faults, depth }: { faults: Fault[]; depth: number }): VNode {
  return (
    <>
      {faults.map(({ path, message }) => (
        <p class="failure">
          {path.length > depth && `${path.slice(depth).join('.')}: `}
          {message}
        </p>
      ))}
    </>
  )
}
