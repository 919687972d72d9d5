"""The widgets that make a blog of two stored pages, /blog and /blog/*."""

from __future__ import annotations

from typing import Annotated

from msgspec import Meta
from sqlalchemy import select
from sqlalchemy.orm import Session
from werkzeug.exceptions import NotFound

from demo_content.models import Post
from forecourt import Head, Template
from forecourt_site import FrontendContextReader


class BlogPosts:
    """Lists the newest posts."""

    aliases = ("latest_posts",)

    def __init__(self, session: Session, reader: FrontendContextReader) -> None:
        self._session = session
        self._reader = reader

    def render(self, limit: Annotated[int, Meta(ge=1, le=100)] = 10) -> Template:
        query = select(Post).filter_by(language=self._reader.context.locale)
        posts = self._session.scalars(query.order_by(Post.day.desc()).limit(limit)).all()
        return Template("demo_content::posts.html", {"posts": posts})


class BlogPost:
    """Shows the post that the wildcard page's parameter `post` names."""

    def __init__(self, session: Session, reader: FrontendContextReader, head: Head) -> None:
        self._session = session
        self._reader = reader
        self._head = head

    def render(self) -> Template:
        context = self._reader.context
        number = context.params.get("post", 0)
        post = self._session.get(Post, (context.locale, number)) if number < 2**31 else None
        if post is None:
            raise NotFound
        self._head.set_title(post.title)
        return Template("demo_content::post.html", {"post": post})
