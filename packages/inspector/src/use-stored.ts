import { useState } from 'preact/hooks'
import { base } from './endpoint-client.ts'

type Area = 'localStorage' | 'sessionStorage'

const keyOf = (name: string): string => `hookline ${base} ${name}`

export function readStored(area: Area, name: string): string {
  try {
    return window[area].getItem(keyOf(name)) ?? ''
  } catch {
    return ''
  }
}

/** A string that outlives a reload. Where the browser forbids storage, it lasts until then. */
export function useStored(area: Area, name: string): [value: string, set: (value: string) => void] {
  const key = keyOf(name)
  const [value, setValue] = useState(() => readStored(area, name))

  function set(next: string): void {
    setValue(next)
    try {
      if (next) window[area].setItem(key, next)
      else window[area].removeItem(key)
    } catch {
      // The state above still holds it.
    }
  }
  return [value, set]
}
