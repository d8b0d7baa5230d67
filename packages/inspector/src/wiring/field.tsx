import type { VNode } from 'preact'
import { useRef } from 'preact/hooks'
import { Control } from './controls.tsx'
import { Faults, FieldFrame, type FieldProps } from './field-frame.tsx'
import { faultsBeside, Group, Removable } from './field-group.tsx'
import { keysOf, valueAt } from './json.ts'
import { blankOf, fits, kindOf, MISSING, resolve } from './schema.ts'

/** The field for any value. What no control suits is edited as JSON, so nothing is dropped. */
export function Field(given: FieldProps): VNode {
  const props = { ...given, schema: resolve(given.schema, given.form.root) }
  // It stays JSON once it was, or the field would change under the hands of whoever corrects it.
  const isMisfit = useRef(false)
  isMisfit.current ||= !fits(props.schema, props.value)
  const kind = isMisfit.current ? 'json' : kindOf(props.schema)

  if (kind === 'object') return <ObjectField {...props} />
  if (kind === 'array') return <ArrayField {...props} />
  return (
    <FieldFrame {...props}>{(ties) => <Control {...props} kind={kind} ties={ties} />}</FieldFrame>
  )
}

function ObjectField(props: FieldProps): VNode {
  const { form, path, schema, value } = props
  const { properties = {}, required = [] } = schema
  const isRoot = path.length === 1
  const keys = isRoot || value !== undefined ? keysOf(properties, value) : []
  const fields = keys.map((key) => {
    const known = Object.hasOwn(properties, key) ? properties[key] : undefined
    const field = { form, path: [...path, key], value: valueAt(value, key) }
    return known ? (
      <Field
        key={key}
        {...field}
        schema={known}
        label={known.title ?? key}
        isRequired={required.includes(key)}
      />
    ) : (
      <Removable key={key} label={key} onRemove={() => form.set(field.path, undefined)}>
        <Field {...field} schema={{}} label={key} isRequired />
      </Removable>
    )
  })
  if (!isRoot) {
    return (
      <Group {...props} keys={keys}>
        {fields}
      </Group>
    )
  }
  return (
    <>
      <Faults faults={faultsBeside(props, keys)} depth={1} />
      {fields}
    </>
  )
}

function ArrayField(props: FieldProps): VNode {
  const { form, path, label, schema, value } = props
  const items = (value ?? []) as unknown[]
  const blank = (): unknown => blankOf(schema.items ?? {}, form.root) ?? MISSING
  return (
    <Group {...props} keys={[...items.keys()]}>
      {items.map((item, index) => (
        <Removable
          key={`${index} of ${items.length}`}
          label={`${label} ${index + 1}`}
          onRemove={() => form.set(path, items.toSpliced(index, 1))}
        >
          <Field
            form={form}
            path={[...path, index]}
            label={`${label} ${index + 1}`}
            schema={schema.items ?? {}}
            value={item}
            isRequired
          />
        </Removable>
      ))}
      {value !== undefined && (
        <button aria-label={`Add to ${label}`} onClick={() => form.set(path, [...items, blank()])}>
          + Add
        </button>
      )}
    </Group>
  )
}
