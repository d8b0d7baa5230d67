import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { parseAddress, replaceAddress } from '../address.ts'
import { useInspector } from '../inspector.ts'
import { isField, useKeys } from '../use-keys.ts'

/** Edits the address's search. `/` goes to it, and Escape clears it and leaves. */
export function SearchBox({ label }: { label: string }): VNode {
  const { address } = useInspector()
  const input = useRef<HTMLInputElement>(null)
  const searchFor = (search: string): void =>
    replaceAddress({ ...parseAddress(location.hash), view: address.view, search })

  // From the location itself: the address in hand lags behind fast typing.
  useLayoutEffect(() => {
    const { search } = parseAddress(location.hash)
    if (input.current && input.current.value !== search) input.current.value = search
  }, [address.search])

  useKeys((key, target) => {
    if (key === '/' && !isField(target)) {
      input.current?.focus()
      input.current?.select()
    } else if (key === 'Escape' && target === input.current) {
      searchFor('')
      input.current.blur()
    } else return false
    return true
  })

  return (
    <div class="search">
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        spellcheck={false}
        onInput={(event) => searchFor(event.currentTarget.value)}
      />
      <kbd aria-hidden>/</kbd>
    </div>
  )
}
