// Whatever scrolls sideways must take the focus, or a keyboard cannot reach its far side.
// The theme does this once, for code that is on show; solutions unfold later.
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  const sizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  const wide = "pre, div.math, mjx-container[display], table, .output, .bwfs-table, .matrix, .sig";
  for (const element of document.querySelectorAll(`article :is(${wide})`)) sizes.observe(element);
});
