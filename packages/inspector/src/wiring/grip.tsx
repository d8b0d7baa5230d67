import type { RefObject, VNode } from 'preact'
import { useState } from 'preact/hooks'

interface Props {
  name: string
  /** Its card's place among the children of `list`. */
  index: number
  list: RefObject<HTMLElement | null>
  /** Gets the distance from the list's top at which the card would land. */
  onAim: (top: number | undefined) => void
  onMove: (to: number) => void
}

const MOVES = new Map([
  ['ArrowUp', -1],
  ['ArrowDown', 1],
])

/** Moves a card, by the arrow keys or by dragging. Pointer events, so that a finger can drag too. */
export function Grip({ name, index, list, onAim, onMove }: Props): VNode {
  const [isDragging, setDragging] = useState(false)

  function aim({ clientY }: PointerEvent): { to: number; top: number | undefined } {
    const boxes = [...(list.current?.children ?? [])].map((it) => it.getBoundingClientRect())
    const others = boxes.filter((_, at) => at !== index)
    const to = others.filter(({ top, height }) => top + height / 2 < clientY).length
    const edge = to < index ? (others[to]?.top ?? 0) - 5 : (others[to - 1]?.bottom ?? 0) + 3
    return { to, top: to === index ? undefined : edge - (boxes[0]?.top ?? 0) }
  }

  function stop(): void {
    setDragging(false)
    onAim(undefined)
  }

  return (
    <button
      class={isDragging ? 'grip dragging' : 'grip'}
      aria-label={`Move ${name}`}
      title="Drag, or press the up and down arrows"
      onKeyDown={(event) => {
        if (event.key === 'Escape') stop()
        const step = MOVES.get(event.key)
        if (step === undefined) return
        event.preventDefault()
        onMove(index + step)
      }}
      onPointerDown={(event) => {
        if (event.button !== 0) return
        event.currentTarget.setPointerCapture(event.pointerId)
        setDragging(true)
      }}
      onPointerMove={(event) => isDragging && onAim(aim(event).top)}
      onPointerUp={(event) => {
        const { to } = aim(event)
        if (isDragging && to !== index) onMove(to)
        stop()
      }}
      onPointerCancel={stop}
    />
  )
}
