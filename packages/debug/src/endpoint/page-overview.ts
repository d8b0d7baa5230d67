import { HooklineError, type EventDispatcher } from '@hookline/core'
import type { Count, Overview } from '@hookline/debug-protocol'
import { isPattern, phaseOf } from '@hookline/internal'

/** Counting a large application takes a while, so it lets requests through after this long. */
const SLICE_MS = 10

export async function overviewOf(
  dispatcher: EventDispatcher,
  features: string[],
): Promise<Overview> {
  const count = (event: string): Count => {
    try {
      return dispatcher.getListeners(event).length
    } catch (error) {
      if (error instanceof HooklineError && error.code === 'ORDER_CYCLE') return null
      throw error
    }
  }
  const points = dispatcher
    .getServices()
    .flatMap(({ name, methods }) => methods.map((method) => `${name}.${method.name}`))
  const events = Object.keys(dispatcher.getListeners()).filter(
    (name) => !phaseOf(name) && !isPattern(name),
  )

  return {
    root: workingDirectory(),
    features,
    methods: await mapInSlices(points, (name) => ({
      name,
      listeners: {
        around: count(`around:${name}`),
        before: count(`before:${name}`),
        after: count(`after:${name}`),
        error: count(`error:${name}`),
      },
    })),
    events: await mapInSlices(events, (name) => ({ name, listeners: count(name) })),
  }
}

async function mapInSlices<Row>(names: string[], toRow: (name: string) => Row): Promise<Row[]> {
  const rows: Row[] = []
  let began = performance.now()
  for (const name of names) {
    rows.push(toRow(name))
    if (performance.now() - began < SLICE_MS) continue
    await new Promise((resolve) => setTimeout(resolve))
    began = performance.now()
  }
  return rows
}

function workingDirectory(): string | null {
  try {
    return process.cwd().replaceAll('\\', '/')
  } catch {
    return null
  }
}
