import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { Source } from '../components/source.tsx'
import { Tags } from '../components/tags.tsx'
import { Card } from '../views/pipeline.tsx'
import { priorityOf, type Item } from './draft.ts'
import { useEditor } from './editor.ts'
import { EntryCard } from './entry-card.tsx'
import { Grip } from './grip.tsx'
import { move } from './move.ts'
import { Palette } from './palette.tsx'
import { runOrder, runs, type Setting, type Step } from './run-order.ts'
import type { Point } from './targets.ts'

interface Props {
  setting: Setting & { stage: string }
  steps: Step[]
  /** The number of its first step in the whole call. */
  first: number
  reach: Point[]
}

/** One phase: entries to edit and move, among the locked listeners from code. */
export function EditableLane({ setting, steps, first, reach }: Props): VNode {
  const { draft, setDraft, announce, nameOf } = useEditor()
  const list = useRef<HTMLOListElement>(null)
  const [dropLine, setDropLine] = useState<number>()

  // A browser drops the focus from an element that changes its place in the document.
  const focused = document.activeElement
  useLayoutEffect(() => {
    const wasHere = focused instanceof HTMLElement && list.current?.contains(focused)
    if (wasHere && document.activeElement === document.body) focused.focus()
  })

  function moveTo(item: Item, to: number): void {
    const moved = move(setting, draft, item, to)
    if (!moved) return announce(`${nameOf(item.entry)} can go no further that way.`)
    const order = runOrder(setting, moved)
    const at = order.findIndex(({ id }) => id === item.id)
    const above = order[at - 1]
    const place = above
      ? `after ${above.item ? nameOf(above.item.entry) : above.listener.name}`
      : 'first'
    const priority = priorityOf((order[at]?.item ?? item).entry)
    setDraft(moved)
    announce(
      `${nameOf(item.entry)} is now ${at + 1} of ${order.length}, ${place}, with priority ${priority}.`,
    )
  }

  function remove(item: Item): void {
    setDraft({ ...draft, items: draft.items.filter(({ id }) => id !== item.id) })
    announce(`Removed ${nameOf(item.entry)}.`)
    list.current?.focus()
  }

  const via = (event: string): VNode | false =>
    event !== setting.event && (
      <span class="via" title="The pattern, old name or ancestor's name that it listens to">
        via <code>{event}</code>
      </span>
    )

  return (
    <div class="steps">
      <ol ref={list} tabIndex={-1} aria-label={setting.event}>
        {steps.map(({ id, item, listener }, index) => {
          const place = first + steps.slice(0, index).filter(runs).length
          return item ? (
            <EntryCard
              key={id}
              item={item}
              place={place}
              via={via(item.event)}
              onRemove={() => remove(item)}
            >
              <Grip
                name={nameOf(item.entry)}
                index={index}
                list={list}
                onAim={setDropLine}
                onMove={(to) => moveTo(item, to)}
              />
            </EntryCard>
          ) : (
            <Card key={id} place={place} name={listener.name}>
              <span
                class="lock"
                role="img"
                aria-label="Locked"
                title="Only its code can change it"
              />
              <span class="terms">
                <span class="priority">priority {listener.priority}</span>
                <Tags listener={listener} />
              </span>
              {via(listener.event)}
              <Source source={listener.source} />
            </Card>
          )
        })}
      </ol>
      {dropLine !== undefined && <hr class="drop-line" style={{ top: `${dropLine}px` }} />}
      <Palette event={setting.event} stage={setting.stage} reach={reach} />
    </div>
  )
}
