import { useLayoutEffect } from 'preact/hooks'

/** Hears keys pressed anywhere without a modifier. `handle` returns whether it took the key. */
export function useKeys(handle: (key: string, target: Element) => boolean): void {
  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return
      // What lies behind a dialog takes no keys.
      if (document.querySelector('dialog:modal')) return
      if (event.target instanceof Element && handle(event.key, event.target)) event.preventDefault()
    }
    addEventListener('keydown', onKey)
    return () => removeEventListener('keydown', onKey)
  })
}

export const isField = (target: Element): boolean => target.matches('input, select, textarea')
