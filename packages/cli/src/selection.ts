import { HooklineError, type ServiceInfo } from '@hookline/core'
import { isPattern, matches, phases, splitEvent, splitPoint } from '@hookline/internal'
import type { CommandOptions } from './command.ts'
import type { Listener, Listings } from './listings.ts'
import { didYouMean } from './suggestions.ts'

/** What a name on the command line stands for. */
export interface Selection {
  /** What runs for each event, in run order. */
  events: Map<string, Listener[]>
  /** The hook points that the dispatcher knows, selected or not. */
  points: ReadonlySet<string>
}

/** Each hook point, with the names that its listeners may use: its own, old ones and its ancestors'. */
type Points = Map<string, string[]>

const PARALLEL_REQUESTS = 8

/** Reads a name as a pattern, a hook point, an event or a service, in that order. */
export async function select(
  listings: Listings,
  name: string,
  tell: CommandOptions['tell'],
): Promise<Selection> {
  const services = await listings.services()
  const aliases = pointsOf(services)
  const points = new Set(aliases.keys())
  if (isPattern(name)) return { points, events: await matching(listings, name, aliases) }

  const [phase, subject] = splitEvent(name)
  const found = await read(listings, phase ? [name] : [...eventsOf(name), name])
  // A pattern catches a misspelt name too, so only a listener on the very name vouches for it.
  const isRegistered = (event: string): boolean =>
    found.get(event)?.some((listener) => listener.event === event) ?? false
  const only = (events: string[]): Selection => ({
    points,
    events: new Map(events.map((event) => [event, found.get(event) ?? []])),
  })

  const hookEvents = phase ? [name] : eventsOf(name)
  const customEvent = !phase && isRegistered(name) ? [name] : []
  if (points.has(subject)) return only([...hookEvents, ...customEvent])
  if (customEvent.length > 0) return only(customEvent)

  const renamed = newNameOf(subject, services)
  if (renamed) {
    tell(`"${subject}" is an old name of "${renamed}".`)
    return only(hookEvents)
  }

  const service = services.find((it) => it.name === subject)
  if (service) {
    const events = [...pointsOf([service]).keys()].flatMap(eventsOf)
    const wanted = events.filter((event) => !phase || event.startsWith(phase))
    return { points, events: withListeners(await read(listings, wanted)) }
  }

  const known = [...points, ...services.map((it) => it.name)]
  const candidates = phase
    ? known.map((it) => `${phase}:${it}`)
    : [...known, ...(await otherNames(listings, name, [...points]))]
  const guess = didYouMean(name, candidates) || ' "hookline services" lists the hook points.'
  if (hookEvents.some(isRegistered)) {
    tell(`"${subject}" has listeners, but is no known hook point.${guess}`)
    return only(hookEvents)
  }
  if (!phase && found.get(name)?.length) {
    tell(`Taking "${name}" for a custom event, which only patterns match.${guess}`)
    return only([name])
  }
  throw new HooklineError('UNKNOWN_NAME', `Nothing is named "${name}".${guess}`)
}

function newNameOf(point: string, services: ServiceInfo[]): string | undefined {
  const [owner, oldName] = splitPoint(point)
  const methods = services.find(({ name }) => name === owner)?.methods
  const method = methods?.find(({ oldNames }) => oldNames?.includes(oldName))
  return method && `${owner}.${method.name}`
}

function pointsOf(services: ServiceInfo[]): Points {
  return new Map(
    services.flatMap((service) =>
      service.methods.map(({ name, oldNames = [] }): [string, string[]] => [
        `${service.name}.${name}`,
        [service.name, ...service.extends].flatMap((owner) =>
          [name, ...oldNames].map((it) => `${owner}.${it}`),
        ),
      ]),
    ),
  )
}

/** The events that fit a pattern, with their phase or without, and have listeners. */
async function matching(
  listings: Listings,
  pattern: string,
  points: Points,
): Promise<Selection['events']> {
  const registered = new Set(Object.keys(await listings.table()))
  const patterns = [...registered].filter(isPattern)
  // This only saves requests: the dispatcher has the last word on what runs.
  const mayBeHeard = (event: string): boolean => {
    const [phase, subject] = splitEvent(event)
    const names = (phase && points.get(subject)?.map((it) => `${phase}:${it}`)) ?? [event]
    return names.some((name) => registered.has(name) || patterns.some((it) => matches(it, name)))
  }

  const all = new Set([...[...points.keys()].flatMap(eventsOf), ...registered])
  const wanted = [...all]
    .filter((event) => matches(pattern, event) || matches(pattern, splitEvent(event)[1]))
    .filter(mayBeHeard)
  const events = await read(
    listings,
    wanted.filter((event) => !isPattern(event)),
  )

  // A pattern such as `order.*` may match nothing that is known, and must not go missing.
  const shown = new Set([...events.values()].flat().map(({ event }) => event))
  const unmatched = wanted.filter((event) => isPattern(event) && !shown.has(event))
  return withListeners(new Map([...events, ...(await read(listings, unmatched))]))
}

/** More names to suggest: custom events and, for a misspelt phase, the hook points' events. */
async function otherNames(listings: Listings, name: string, points: string[]): Promise<string[]> {
  const table = await listings.table().catch(() => ({}))
  const customEvents = Object.keys(table).filter((it) => !isPattern(it) && !splitEvent(it)[0])
  return [...customEvents, ...(name.includes(':') ? points.flatMap(eventsOf) : [])]
}

async function read(listings: Listings, events: string[]): Promise<Selection['events']> {
  const found: Selection['events'] = new Map(events.map((event) => [event, []]))
  const queue = events.values()
  const work = async (): Promise<void> => {
    for (const event of queue) found.set(event, await listings.listeners(event))
  }
  await Promise.all(Array.from({ length: PARALLEL_REQUESTS }, work))
  return found
}

function withListeners(events: Selection['events']): Selection['events'] {
  return new Map([...events].filter(([, listeners]) => listeners.length > 0))
}

const eventsOf = (point: string): string[] => phases.map((phase) => `${phase}:${point}`)
