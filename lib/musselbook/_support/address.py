"""The repository's address, which is one setting, and the addresses that follow from it."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

import yaml

from musselbook._support.errors import InputError


@dataclass(frozen=True)
class Repository:
    """``slug`` is OWNER/NAME on GitHub. While that is empty, so is every address."""

    slug: str = ""
    branch: str = "main"

    @classmethod
    def read(cls, config: Path) -> "Repository":
        settings = yaml.safe_load(config.read_text(encoding="utf-8")).get("repository") or {}
        if not (url := settings.get("url")):
            return cls()
        match = re.fullmatch(r"https://github\.com/([\w-]+/[\w.-]+?)(\.git)?/?", str(url))
        if not match:
            raise InputError(f"repository.url must be https://github.com/OWNER/NAME, not {url!r}")
        return cls(match[1], str(settings.get("branch") or "main"))

    @property
    def url(self) -> str:
        return self.slug and f"https://github.com/{self.slug}"

    @property
    def site(self) -> str:
        """Where GitHub Pages serves the book. A repository named after the host gets its root."""
        owner, _, name = self.slug.partition("/")
        host = f"{owner.lower()}.github.io"
        return self.slug and f"https://{host}" + f"/{name}" * (name.lower() != host)

    def report(self, claim: str, version: str) -> str:
        """A new issue about a claim."""
        query = urlencode({"title": f"An error in {claim} (musselbook {version})"})
        return self.slug and f"{self.url}/issues/new?{query}"
