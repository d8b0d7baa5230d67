import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { FieldProps, Ties } from './field-frame.tsx'
import { same, unparsed, unparsedOf } from './json.ts'
import { choicesOf, MISSING, type Kind } from './schema.ts'

type Props = FieldProps & { kind: Kind; ties: Ties }

const textOf = (value: unknown): string =>
  typeof value === 'string' ? value : (JSON.stringify(value) ?? '')

/** The input for a value that is edited in one piece. An optional one that is left empty is unset. */
export function Control(props: Props): VNode {
  const { form, path, schema, value, kind, isRequired, ties } = props
  if (kind === 'number' || kind === 'json') return <Parsed {...props} />
  if (kind === 'string') {
    return (
      <input
        {...ties}
        value={textOf(value)}
        placeholder={textOf(schema.default)}
        spellcheck={false}
        onInput={({ currentTarget: { value: text } }) =>
          form.set(path, text || isRequired ? text : undefined)
        }
      />
    )
  }
  if (kind === 'boolean' && (isRequired || 'default' in schema)) {
    return (
      <input
        {...ties}
        type="checkbox"
        checked={(value ?? schema.default) === true}
        onChange={({ currentTarget: { checked } }) => form.set(path, checked)}
      />
    )
  }

  const choices = choicesOf(schema) ?? [true, false]
  const unset = 'default' in schema ? `Default (${textOf(schema.default)})` : 'Not set'
  return (
    <select
      {...ties}
      value={choices.findIndex((it) => same(it, value))}
      onChange={({ currentTarget }) => form.set(path, choices[Number(currentTarget.value)])}
    >
      <option value={-1} disabled={isRequired}>
        {isRequired ? 'Choose…' : unset}
      </option>
      {choices.map((choice, index) => (
        <option value={index}>{textOf(choice)}</option>
      ))}
    </select>
  )
}

/** Keeps the text as it was typed, for as long as it means the value. */
function Parsed({ form, path, schema, value, kind, isRequired, ties }: Props): VNode {
  const [typed, setTyped] = useState<string>()
  function parse(text: string): unknown {
    if (!text.trim()) return isRequired ? MISSING : undefined
    if (kind === 'json') return parseJson(text)
    return Number.isFinite(Number(text)) ? Number(text) : unparsed(text, 'Enter a number.')
  }
  const text =
    typed !== undefined && same(parse(typed), value)
      ? typed
      : (unparsedOf(value)?.text ?? JSON.stringify(value, undefined, 2) ?? '')
  const shared = {
    ...ties,
    value: text,
    spellcheck: false,
    placeholder: JSON.stringify(schema.default) ?? (kind === 'json' ? 'JSON' : ''),
    onInput({ currentTarget }: { currentTarget: { value: string } }): void {
      setTyped(currentTarget.value)
      form.set(path, parse(currentTarget.value))
    },
  }
  if (kind === 'number') return <input {...shared} />
  return <textarea {...shared} rows={Math.min(12, text.split('\n').length + 1)} />
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text, (_key, value: unknown) => {
      // It would be sent as null.
      if (value === Infinity || value === -Infinity) throw new Error('A number is too large.')
      return value
    })
  } catch (error) {
    return unparsed(text, `This is not JSON. ${(error as Error).message}`)
  }
}
