/** Strings among the children become text, never markup. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** Hands each element the JSON embedded in it. One that fails shows why, and leaves the others alone. */
export function mountAll(selector: string, mount: (root: HTMLElement, json: string) => void): void {
  for (const root of document.querySelectorAll<HTMLElement>(selector))
    try {
      mount(root, root.querySelector('script')!.text);
    } catch (error) {
      root.replaceChildren(element('p', 'message', error instanceof Error ? error.message : String(error)));
    }
}

/** Calls `draw` now and whenever the element's width has changed. */
export function onWidth(root: HTMLElement, draw: (width: number) => void): void {
  let width = root.clientWidth;
  draw(width);
  const redraw = () => {
    if (root.clientWidth === width || root.clientWidth === 0) return;
    width = root.clientWidth;
    draw(width);
  };
  // It draws a frame later, because drawing changes the height that is being observed.
  new ResizeObserver(() => requestAnimationFrame(redraw)).observe(root);
}
