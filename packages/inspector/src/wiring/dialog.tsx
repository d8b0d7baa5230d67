import type { ComponentChildren, VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'

interface Props {
  title: string
  /** While it is, nothing closes the dialog. */
  isBusy?: boolean
  onClose: () => void
  children: ComponentChildren
}

/** A modal dialog, open for as long as it is drawn. */
export function Dialog({ title, isBusy, onClose, children }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => {
    const element = dialog.current
    element?.showModal()
    // Gives the focus back.
    return () => element?.close()
  }, [])
  return (
    <dialog
      ref={dialog}
      aria-label={title}
      onCancel={(event) => isBusy && event.preventDefault()}
      onClose={({ currentTarget }) => currentTarget.isConnected && onClose()}
    >
      <h2>{title}</h2>
      {children}
      <button class="close" aria-label="Close" disabled={isBusy} onClick={onClose}>
        ×
      </button>
    </dialog>
  )
}
