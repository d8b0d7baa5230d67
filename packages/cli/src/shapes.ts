// Tells the endpoint's answers from whatever another server may send.

import { phases } from '@hookline/internal'

export type Check = (value: unknown) => boolean

const isString: Check = (value) => typeof value === 'string'
const isNumber: Check = (value) => typeof value === 'number'

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

function listOf(isItem: Check): Check {
  return (value) => Array.isArray(value) && value.every(isItem)
}

function shape(fields: Record<string, Check>): Check {
  return (value) => isObject(value) && Object.entries(fields).every(([key, is]) => is(value[key]))
}

export const isProblem = shape({ code: isString, message: isString })
export const areProblems = listOf(isProblem)

const areMembers = listOf(shape({ name: isString, source: isString }))
export const areServices = listOf(
  shape({
    name: isString,
    source: isString,
    extends: listOf(isString),
    methods: areMembers,
    properties: areMembers,
  }),
)

export const areListeners = listOf(
  shape({
    event: isString,
    name: isString,
    source: isString,
    runBefore: listOf(isString),
    runAfter: listOf(isString),
    labels: isObject,
  }),
)
export const isListenerTable: Check = (value) =>
  isObject(value) && Object.values(value).every(areListeners)

const areIds = listOf(isNumber)
const arePhases = shape(Object.fromEntries(phases.map((phase) => [phase, areIds])))
export const isRunOrder = shape({
  listeners: areListeners,
  points: listOf(
    shape({ name: isString, oldNames: listOf(isString), phases: arePhases, conditional: areIds }),
  ),
  events: listOf(shape({ name: isString, ids: areIds })),
})

const areSteps = listOf(
  shape({ depth: isNumber, changes: listOf(isObject), calls: (value) => areCalls(value) }),
)
export const areCalls: Check = listOf(
  shape({ name: isString, startedAt: isNumber, steps: areSteps }),
)
