#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { parseInvocation } from './arguments.ts'
import type { Outcome } from './command.ts'
import { help } from './help.ts'
import { Listings } from './listings.ts'
import { openModule } from './sources/module.ts'
import { openUrl } from './sources/url.ts'
import { messageOf, printable } from './text.ts'

/** Kept apart from 1, so that a CI can tell "has problems" from "was not checked". */
const COULD_NOT_RUN = 2

async function run(args: string[]): Promise<Outcome> {
  const invocation = parseInvocation(args)
  if (invocation === 'help') return { lines: [help] }
  if (invocation === 'version') return { lines: [version()] }

  const { command, from, ...given } = invocation
  const source = 'url' in from ? openUrl(from) : await openModule(from, tell)
  try {
    return await command(new Listings(source), { ...given, tell })
  } finally {
    await source.close?.()
  }
}

function version(): string {
  // This file runs as dist/cli.js.
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8')
  return (JSON.parse(manifest) as { version: string }).version
}

function tell(message: string): void {
  process.stderr.write(`hookline: ${printable(message)}\n`)
}

/** Resolves once the reader has it all, since exiting sooner cuts a pipe's output short. */
function write(stream: NodeJS.WriteStream, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(text, (error?: NodeJS.ErrnoException | null) => {
      // A reader that has had enough, such as `head`, is no failure.
      if (!error || error.code === 'EPIPE') resolve()
      else reject(new Error(`Could not write the output: ${error.message}`))
    })
  })
}

async function main(): Promise<void> {
  // The callback of a write gets the same error.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
  try {
    const { lines, exitCode = 0 } = await run(process.argv.slice(2))
    await write(process.stdout, `${lines.join('\n')}\n`)
    process.exitCode = exitCode
  } catch (error) {
    tell(messageOf(error))
    process.exitCode = COULD_NOT_RUN
  }
  // A connection that is still being attempted would keep the process alive.
  process.stderr.write('', () => process.exit())
}

void main()
