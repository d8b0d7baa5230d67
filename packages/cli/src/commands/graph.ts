import { phases, splitEvent } from '@hookline/internal'
import type { Command } from '../command.ts'
import type { Listener } from '../listings.ts'
import { label } from '../mermaid.ts'
import { notesOn } from '../notes.ts'
import { select, type Selection } from '../selection.ts'

/** The events of one hook point, or one custom event. */
interface Pipeline {
  title: string
  events: [string, Listener[]][]
  hasBody: boolean
}

/** Mermaid's default `maxEdges` and `maxTextSize`. */
const MOST_EDGES = 500
const MOST_CHARACTERS = 50_000

export const graph: Command = async (listings, { name, tell }) => {
  const pipelines = pipelinesOf(await select(listings, name ?? '*', tell))
  const drawn = pipelines.flatMap((pipeline, index) => draw(pipeline, `p${index}`))
  const lines = ['flowchart LR', ...(drawn.length > 0 ? drawn : ['  none["No listeners"]'])]

  const edges = lines.filter((line) => line.includes('->')).length
  if (edges > MOST_EDGES || lines.join('\n').length > MOST_CHARACTERS) {
    tell('This is more than Mermaid draws by default. Name a service or a hook point.')
  }
  return { lines }
}

function pipelinesOf({ events, points }: Selection): Pipeline[] {
  const pipelines = new Map<string, Pipeline>()
  for (const [event, listeners] of events) {
    const [phase, title] = splitEvent(event)
    const key = `${phase ? 'point' : 'event'} ${title}`
    const pipeline = pipelines.get(key) ?? {
      title,
      events: [],
      hasBody: !!phase && points.has(title),
    }
    pipeline.events.push([event, listeners])
    pipelines.set(key, pipeline)
  }
  return [...pipelines.values()]
}

/** Ids are numbers, so that a name appears only in a label. */
function draw({ title, events, hasBody }: Pipeline, id: string): string[] {
  const nodes: string[] = []
  const add = (shape: string): string => {
    const node = `${id}n${nodes.length}`
    nodes.push(node + shape)
    return node
  }
  const addPhase = (phase?: string): string[] =>
    events
      .filter(([event]) => splitEvent(event)[0] === phase)
      .flatMap(([event, listeners]) => listeners.map((it) => add(`[${describe(event, it)}]`)))

  const entering = [undefined, ...phases.slice(0, 2)].flatMap(addPhase)
  const body = hasBody ? [add(`([${label(title)}])`)] : []
  const success = [...entering, ...body, ...addPhase('after')]
  const failure = addPhase('error')
  const throws = body[0] && failure[0] ? [`${body[0]} -.->|throws| ${failure[0]}`] : []

  const content = ['direction LR', ...nodes, ...chain(success), ...throws, ...chain(failure)]
  return [`  subgraph ${id}[${label(title)}]`, ...content.map((line) => `    ${line}`), '  end']
}

function describe(event: string, listener: Listener): string {
  const [phase = 'listener'] = splitEvent(event)
  const facts = [phase, `priority ${listener.priority}`, ...notesOn(listener)].join(', ')
  return label(listener.name, facts, ...(listener.event === event ? [] : [`via ${listener.event}`]))
}

const chain = (nodes: string[]): string[] =>
  nodes.slice(1).map((node, index) => `${nodes[index]} --> ${node}`)
