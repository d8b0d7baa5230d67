// The stored form of a snapshot. docs/ci.md describes it, and fixtures/ keeps each version.

import { HooklineError } from '@hookline/core'
import { phases } from '@hookline/internal'
import { escapeUnits } from '../text.ts'
import { allFlags, type Section, type Snapshot, type Step } from './snapshot.ts'

const VERSION = 1

export function formatSnapshot(snapshot: Snapshot): string[] {
  const sections = snapshot.flatMap(({ kind, name, steps }) => [
    `${kind} ${formatName(name)}`,
    ...steps.map(formatStep),
    '',
  ])
  return [`hookline snapshot ${VERSION}`, '', ...sections, 'end']
}

function formatStep({ phase, name, priority, flags }: Step): string {
  const words = [phase, formatName(name), ...(priority ? [`priority=${priority}`] : []), ...flags]
  return `  ${words.join(' ')}`
}

/** In ASCII, which survives a shell that decodes the output in its own code page, as PowerShell does. */
function formatName(name: string): string {
  return /^[!#-~]+$/.test(name) ? name : JSON.stringify(name).replace(/[^ -~]/g, escapeUnits)
}

/** A keyword, a bare or quoted name, and any further words. */
const LINE = /^(\S+)\s+("(?:[^"\\]|\\.)*"|[^\s"]+)(?:\s+(.*))?$/

export function parseSnapshot(text: string, file: string): Snapshot {
  const [header, ...lines] = text
    .split(/\r\n?|\n/)
    .map((line, index) => ({ text: line.trim(), number: index + 1 }))
    .filter((line) => line.text !== '')
  checkHeader(header?.text, file)

  const sections = new Map<string, Section>()
  let section: Section | undefined
  for (const line of lines) {
    const broken = (why: string): never =>
      refuse(`Line ${line.number} of ${file} ${why}: ${line.text.slice(0, 80)}.`)
    if (line.text === 'end') {
      return line === lines.at(-1) ? [...sections.values()] : broken('is followed by more text')
    }
    if (/^([<=>|])\1{6}/.test(line.text)) broken('is left from a merge conflict')

    const [, keyword, written = '', rest] = LINE.exec(line.text) ?? []
    const name = parseName(written) ?? broken('cannot be read')
    if ((keyword === 'point' || keyword === 'event') && !rest) {
      if (sections.has(`${keyword} ${name}`)) broken('repeats an earlier one')
      section = { kind: keyword, name, steps: [] }
      sections.set(`${keyword} ${name}`, section)
    } else {
      const step = section && parseStep(section, keyword, name, rest?.split(/\s+/) ?? [])
      if (step) section?.steps.push(step)
      else broken('cannot be read')
    }
  }
  refuse(`${file} is cut short: its last line is not "end".`)
}

function checkHeader(line: string | undefined, file: string): void {
  if (line === undefined) refuse(`${file} is empty.`)
  const version = Number(/^hookline\s+snapshot\s+([1-9]\d*)$/.exec(line)?.[1])
  if (version > VERSION) {
    throw new HooklineError(
      'BAD_SNAPSHOT',
      `${file} is a snapshot of version ${version}, and this Hookline reads version ${VERSION}. Upgrade Hookline.`,
    )
  }
  if (version) return
  const hint = line.startsWith('> ')
    ? ' It starts with the banner of npm run, so add --silent.'
    : ''
  refuse(`${file} does not start with "hookline snapshot ${VERSION}".${hint}`)
}

function parseName(written: string): string | undefined {
  if (!written.startsWith('"')) return written || undefined
  try {
    return JSON.parse(written) as string
  } catch {
    return undefined
  }
}

function parseStep(
  { kind }: Section,
  keyword: string | undefined,
  name: string,
  words: string[],
): Step | undefined {
  const phase = (kind === 'point' ? phases : (['on'] as const)).find((it) => it === keyword)
  const number = /^priority=(.+)$/.exec(words[0] ?? '')?.[1]
  const priority = Number(number ?? 0)
  const flags = allFlags.filter((flag) => words.includes(flag))
  const isWhole = flags.length + (number ? 1 : 0) === words.length && !Number.isNaN(priority)
  return phase && isWhole ? { phase, name, priority, flags } : undefined
}

function refuse(message: string): never {
  const cure = 'Restore the file, or write it again with "hookline snapshot".'
  throw new HooklineError('BAD_SNAPSHOT', `${message} ${cure}`)
}
