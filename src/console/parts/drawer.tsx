import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Icon } from './icon.tsx';
import { LinkNotice } from './notices.tsx';

/** A panel over the page. As a modal dialog it keeps the focus, closes on Escape and gives the focus back. */
export function Drawer(props: {
  title: string;
  onClose(): void;
  children: ComponentChildren;
}): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: Escape does what a click on the backdrop does
    <dialog
      ref={dialog}
      class="drawer"
      aria-label={props.title}
      onClose={props.onClose}
      onClick={(event) => event.target === dialog.current && close()}
    >
      <header>
        <h2>{props.title}</h2>
        <button type="button" class="plain" aria-label="Close panel" onClick={close}>
          <Icon name="close" />
        </button>
      </header>
      <LinkNotice />
      <div class="drawer-body">{props.children}</div>
    </dialog>
  );
}
