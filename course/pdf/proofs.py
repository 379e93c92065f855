"""Proofs, set as a textbook sets them."""

from typing import Any

from docutils import nodes
from sphinx.transforms.post_transforms import SphinxPostTransform


class UnboxProofs(SphinxPostTransform):
    """Run a proof in with the text. In a box it would have an empty title bar."""

    default_priority = 40

    def run(self, **kwargs: Any) -> None:
        for box in list(self.document.findall(nodes.admonition)):
            if "proof" in box["classes"]:
                box.parent.replace(box, nodes.container("", *box.children, classes=["proof"]))
