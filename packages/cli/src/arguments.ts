import { parseArgs } from 'node:util'
import { HooklineError } from '@hookline/core'
import { aPointPattern } from '@hookline/internal'
import type { Command, CommandArguments } from './command.ts'
import { calls } from './commands/calls.ts'
import { graph } from './commands/graph.ts'
import { listeners } from './commands/listeners.ts'
import { services } from './commands/services.ts'
import { snapshot } from './commands/snapshot.ts'
import { verify } from './commands/verify.ts'
import type { Checks } from './listings.ts'
import type { ModuleOptions } from './sources/module.ts'
import type { UrlOptions } from './sources/url.ts'
import { didYouMean } from './suggestions.ts'

interface Invocation extends CommandArguments {
  command: Command
  from: UrlOptions | ModuleOptions
}

const commands = new Map(Object.entries({ listeners, services, verify, snapshot, calls, graph }))

const options = {
  url: { type: 'string' },
  module: { type: 'string' },
  export: { type: 'string' },
  import: { type: 'string', multiple: true },
  timeout: { type: 'string' },
  json: { type: 'boolean' },
  strict: { type: 'boolean' },
  require: { type: 'string', multiple: true },
  // Several are read only to be refused: the last one would win, and a check be skipped unnoticed.
  against: { type: 'string', multiple: true },
  failed: { type: 'boolean' },
  slowest: { type: 'boolean' },
  running: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const

type Values = ReturnType<typeof parse>['values']

const callLists = ['failed', 'slowest', 'running'] as const
const ownOptions = { verify: ['strict', 'require', 'against'], calls: callLists } as const

const MAX_SECONDS = 3600

export function parseInvocation(args: string[]): Invocation | 'help' | 'version' {
  const { values, positionals } = parse(args)
  const [word, name, surplus] = positionals
  if (values.help || word === 'help' || args.length === 0) return 'help'
  if (values.version) return 'version'

  if (word === undefined) refuse(`Name a command: ${[...commands.keys()].join(', ')}.`)
  const command = commands.get(word)
  if (!command) refuse(`There is no command "${word}".${didYouMean(word, commands.keys())}`)
  if (name !== undefined && command !== listeners && command !== graph) {
    refuse(`"${word}" takes no name, but got "${name}".`)
  }
  if (surplus !== undefined) refuse(`"${word}" takes one name. Put a pattern in quotes.`)
  if (name?.trim() === '') refuse('The name is empty.')
  if (command === graph && values.json) refuse('"graph" writes Mermaid. For JSON, use "listeners".')
  if (command === snapshot && values.json) refuse('"snapshot" has one format, which is not JSON.')
  if (command === calls && values.module !== undefined)
    refuse('"calls" reads a running application. Give it --url.')
  for (const [owner, own] of Object.entries(ownOptions)) {
    const stray = owner !== word && own.find((it) => it in values)
    if (stray) refuse(`--${stray} goes with "${owner}".`)
  }

  const [list = 'recent', otherList] = callLists.filter((it) => values[it])
  if (otherList) refuse(`Give --${list} or --${otherList}, not both.`)
  const [against, otherFile] = values.against ?? []
  if (against === '' || otherFile !== undefined) refuse('--against takes one file.')
  const checks = {
    strict: values.strict ?? false,
    require: (values.require ?? []).map(requirementOf),
  }
  return {
    command,
    name,
    json: values.json ?? false,
    checks,
    against,
    list,
    from: sourceOf(values),
  }
}

function requirementOf(text: string): Checks['require'][number] {
  const [, points = '', guard] = /^\s*(.*?)\s*=\s*(.*?)\s*$/s.exec(text) ?? []
  const [, isPoints] = aPointPattern
  if (guard && isPoints(points)) return { points, guard }
  refuse(
    `--require takes hook points without a phase and a guard's name, as in 'admin.*=authorize', but got "${text}".`,
  )
}

function parse(args: string[]) {
  // A lenient pass first, as the strict one does not say which option it does not know.
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option' || Object.hasOwn(options, token.name)) continue
    if (token.name === 'token') refuse('Set HOOKLINE_TOKEN: other users can read a command line.')
    const known = Object.keys(options).map((option) => `--${option}`)
    refuse(`There is no option "${token.rawName}".${didYouMean(token.rawName, known)}`)
  }
  try {
    return parseArgs({ args, options, allowPositionals: true })
  } catch (error) {
    refuse((error as Error).message.replace(/\.?(\n.*)?$/s, '.'))
  }
}

function sourceOf(values: Values): Invocation['from'] {
  const { url, module: file, export: exportName, import: imports, timeout } = values
  if (url !== undefined && file !== undefined) refuse('Give --url or --module, not both.')
  if (file) return { file, exportName, imports: imports ?? [], seconds: secondsOf(timeout ?? '60') }
  if (!url) refuse('Say where the dispatcher is, with --url <address> or --module <file>.')
  if (exportName !== undefined || imports) refuse('--export and --import go with --module.')
  return { url, seconds: secondsOf(timeout ?? '10') }
}

function secondsOf(text: string): number {
  const seconds = Number(text)
  if (seconds > 0 && seconds <= MAX_SECONDS) return seconds
  refuse(`--timeout takes seconds, above 0 and up to ${MAX_SECONDS}, but got "${text}".`)
}

function refuse(message: string): never {
  throw new HooklineError('INVALID_ARGUMENT', `${message} See hookline --help.`)
}
