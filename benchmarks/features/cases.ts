/** The rows of the features suite. */
import { application, type Application, type Shape, type Variation } from '../calls/application.ts'
import { hookline, loop } from '../calls/hookline.ts'
import { tapable } from '../calls/peers.ts'
import { able, nameOf, type Side } from '../calls/program.ts'
import { eventApplication, eventSides } from './events.ts'
import { around, attached, container, middleware, when, wildcard } from './sides.ts'

export interface Case {
  /** A cell's name is this and its side's. */
  name: string
  feature: string
  app: Application
  sides: Side[]
}

function inBothModes(
  feature: string,
  sides: Side[],
  shape?: Partial<Shape>,
  variation?: Variation,
): Case[] {
  return (['sync', 'async'] as const).map((mode) => {
    const app = application({ mode, methods: 64, listeners: 1, ...shape }, variation)
    return { name: `${feature}/${nameOf(app)}`, feature, app, sides: able(sides, app) }
  })
}

export const featureCases = [
  ...inBothModes('attached', [attached, tapable]),
  ...inBothModes('container', [container, tapable]),
  ...inBothModes('container', [container, tapable], { listeners: 5 }),
  ...inBothModes('wildcard', [wildcard, tapable], {}, { shared: true }),
  ...inBothModes('when', [when, tapable], {}, { oddOnly: true }),
  ...inBothModes('around', [around, tapable, middleware]),
]

export const coldCases = [
  ...inBothModes('cold', [hookline, loop, tapable], { methods: 1 }),
  ...inBothModes('cold', [hookline, loop, tapable]),
]

const eventShapes: Shape[] = [
  { mode: 'sync', methods: 1, listeners: 1 },
  { mode: 'sync', methods: 64, listeners: 1 },
  { mode: 'sync', methods: 64, listeners: 5 },
  { mode: 'awaited', methods: 64, listeners: 1 },
  { mode: 'awaited', methods: 64, listeners: 5 },
]

export const eventCases = eventShapes.map((shape): Case => ({
  name: `events/${nameOf(shape)}`,
  feature: 'events',
  app: eventApplication(shape),
  sides: able(eventSides, shape),
}))
