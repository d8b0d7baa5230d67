import { EventDispatcher } from '@hookline/core'
import { anInstanceOf, check } from '@hookline/internal'

const aDispatcher = anInstanceOf('an EventDispatcher', EventDispatcher)

export function checkDispatcher(caller: string, dispatcher: unknown): void {
  check(`The first argument of ${caller}`, dispatcher, aDispatcher)
}
