import { HooklineError, type HookEvent } from '@hookline/core'
import { requestOf } from '@hookline/rest'
import { z } from 'zod'
import { definePlugin } from '../define.ts'
import { printable } from '../printable.ts'
import { isRecord } from '../records.ts'
import type { Plugin } from '../types/plugin.ts'

export const log = (write: (line: string) => void): Plugin =>
  definePlugin({
    id: 'hookline/log',
    name: 'Log',
    description: 'Writes a line for each call, without its arguments, its result or any message.',
    config: z.strictObject({
      label: z.string().default('').meta({ title: 'Label', description: 'Starts each line.' }),
    }),
    run(event, { label }) {
      const parts = [label, event.name, routeOf(event), outcomeOf(event)]
      write(printable(parts.filter(Boolean).join(' ')))
    },
  })

/** The path as it was declared, since the real one holds values. */
function routeOf(event: HookEvent): string | undefined {
  const context = requestOf(event)?.context
  return context?.endpoint && `${context.verb} ${context.endpoint.path}`
}

function outcomeOf({ phase, result, error }: HookEvent): string | undefined {
  if (phase === 'error') {
    if (error instanceof HooklineError) return error.code
    return error instanceof Error ? error.name : typeof error
  }
  const items = isRecord(result) ? result.data : result
  return phase === 'after' && Array.isArray(items) ? `items=${items.length}` : undefined
}
