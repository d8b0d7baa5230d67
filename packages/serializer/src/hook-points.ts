import type { EventDispatcher } from '@hookline/core'
import { isThenable } from '@hookline/internal'
import { fieldBody } from './fields.ts'
import { fileBody, imageBody } from './files.ts'
import type { StepName, Steps } from './place.ts'
import { propertyBody, recordBody } from './records.ts'
import { refuseAsync } from './sequence.ts'
import { isObject } from './source.ts'
import { stepOf, type WalkStep } from './step.ts'

type Work = (step: WalkStep) => unknown
type Body = (step: WalkStep, value: unknown) => unknown
type Declare = (dispatcher: EventDispatcher, point: string, source: string, body: Body) => Work

/** Declares the five hook points, each in its synchronous and its async form. */
export function declareSteps(
  dispatcher: EventDispatcher,
  name: string,
  source: string,
): { sync: Steps; async: Steps } {
  const stepsOf = (declare: Declare): Steps => {
    const point = (step: StepName, body: Body): Work =>
      declare(dispatcher, `${name}.${step}`, source, body)
    return {
      record: point('record', recordBody),
      property: point('property', propertyBody),
      field: point('field', fieldBody),
      image: point('image', imageBody),
      file: point('file', fileBody),
    }
  }
  return { sync: stepsOf(declareSync), async: stepsOf(declareAsync) }
}

/** Most values are primitives, on which looking `then` up is the dearest part of a step. */
const isPending = (value: unknown): value is PromiseLike<unknown> =>
  isObject(value) && isThenable(value)

const cancelled = (argument: unknown): boolean => stepOf(argument).skipped

const declareSync: Declare = (dispatcher, point, source, body) => {
  const work: Work = (argument) => {
    const step = stepOf(argument)
    const { value } = step
    return isPending(value) ? refuseAsync(value, step.context.at, step.key) : body(step, value)
  }
  const hooked = dispatcher.hook(point, work, { source, cancelled })
  return (step) => {
    const output = hooked(step)
    if (step.skipped) return undefined
    return isPending(output) ? refuseAsync(output, step.context.at, step.key) : output
  }
}

const declareAsync: Declare = (dispatcher, point, source, body) => {
  const work: Work = async (argument) => {
    const step = stepOf(argument)
    // Awaited only now, so that a skipped relation is never loaded.
    return body(step, isThenable(step.value) ? await step.value : step.value)
  }
  const hooked = dispatcher.hook(point, work, { source, cancelled })
  return async (step) => {
    const output = await hooked(step)
    return step.skipped ? undefined : output
  }
}
