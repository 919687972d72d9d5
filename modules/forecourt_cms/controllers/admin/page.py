"""The admin's screens for pages and their revisions."""

from __future__ import annotations

import functools
from dataclasses import dataclass

from sqlalchemy import select

from forecourt import Access, Action, Redirect, Request, Result
from forecourt_admin import Admin, Button, Column, FormPage, ListPage, Screen
from forecourt_cms import Pages, Previews, StoredPage
from forecourt_cms.admin.differences import differences
from forecourt_cms.admin.editor import EDIT, PUBLISH, TONES, Editor
from forecourt_cms.models import PageRow
from forecourt_site import Sites


@dataclass
class _PageAction(Action):
    access = EDIT

    admin: Admin
    pages: Pages


@dataclass
class Index(_PageAction):
    sites: Sites

    def execute(self) -> ListPage:
        sites = self.sites.all()
        languages = sorted({language for site in sites for language in site.languages})
        columns = [
            Column("title", search=True),
            Column("path", search=True, kind="code"),
            Column("site", choices=[site.code for site in sites]),
            Column("language", choices=languages),
            Column("status", value=_status, kind="badge", tones=TONES | {"new draft": "warn"}),
            Column("updated_at", "Changed"),
        ]
        question = "Delete the ticked pages, with their history?"
        return ListPage(
            "Pages",
            select(PageRow),
            columns,
            link=Edit,
            sort="-updated_at",
            buttons=[Button("New page", Edit, style="primary")],
            bulk=[
                Button("Publish", Publish),
                Button("Unpublish", Unpublish),
                Button("Delete", Delete, style="danger", confirm=question),
            ],
            empty="There are no pages yet. Write the first.",
        )


@dataclass
class Edit(_PageAction):
    methods = ("GET", "POST")

    editor: Editor
    caller: Access

    def execute(
        self, request: Request, id: int | None = None, translate: int | None = None, then: str = ""
    ) -> Result:
        page, source = (None if each is None else self.pages.get(each) for each in (id, translate))
        form, publish = self.editor.form(request, page, source), then == "publish"
        if publish:
            self.caller.require(PUBLISH)
        if form.accepted() and (saved := self.editor.save(form, page, publish)):
            told = f"{'Published' if publish else 'Saved a draft of'} “{form.title.data}”."
            if page and saved.version == page.version and not publish:
                told = f"There was nothing new to save in “{form.title.data}”."
            onward = Preview if then == "preview" else Edit
            return self.admin.done(told, onward, {"id": saved.id}, form=form)
        return FormPage(
            page.content.title if page else "New page",
            form,
            template="forecourt_cms::edit.html",
            context=self.editor.context(page)
            | {"edit_url": functools.partial(self.admin.url, Edit)},
            back=Button("Pages", Index),
            buttons=[Button("Unpublish", Unpublish, {"ids": id})]
            if page and page.published
            else [],
            tabs=_tabs(page) if page else [],
        )


class History(_PageAction):
    def execute(self, id: int) -> ListPage:
        page = self.pages.get(id)
        marks = {page.version: "newest", page.live_revision if page.published else 0: "published"}
        columns = [
            Column("number", "Revision"),
            Column("title", value=lambda revision: revision.content.title),
            Column("state", value=lambda r: marks.get(r.number), kind="badge", tones=TONES),
            Column("author", "Saved by"),
            Column("created_at", "Saved"),
        ]
        return ListPage(
            page.content.title,
            self.pages.revisions(id),
            columns,
            key="number",
            sort="-number",
            back=Button("Pages", Index),
            tabs=_tabs(page),
            row_buttons=[
                Button("Restore", Restore, {"id": id}, when=lambda r: r.number < page.version),
                Button("Changes", Changes, {"id": id}, when=lambda r: r.number > 1),
                Button("Preview", Preview, {"id": id}),
            ],
        )


class Changes(_PageAction):
    def execute(self, id: int, number: int) -> Screen:
        old, new = (self.pages.revision(id, each).content for each in (number - 1, number))
        return Screen(
            f"Changes in revision {number}",
            "forecourt_cms::differences.html",
            {"differences": differences(old, new)},
            back=Button("History", History, {"id": id}),
        )


@dataclass
class Preview(_PageAction):
    previews: Previews

    def execute(self, request: Request, id: int, number: int | None = None) -> Screen:
        page, revision = self.pages.get(id), self.pages.revision(id, number)
        url = self.previews.url(id, revision.number)
        is_live = page.published and page.live_revision == revision.number
        publish = Button(
            "Publish", Publish, {"ids": id, "number": revision.number}, style="primary"
        )
        return Screen(
            revision.content.title,
            "forecourt_cms::preview.html",
            # A site on another host forbids framing, so there the link has to do.
            {"address": url, "is_framed": url.startswith(request.host_url)},
            intro=f"A preview of revision {revision.number}, which visitors "
            + ("see." if is_live else "do not see."),
            back=Button("Pages", Index),
            buttons=[Button("Keep editing", Edit, {"id": id}), *([] if is_live else [publish])],
        )


class Restore(_PageAction):
    methods = ("POST",)

    def execute(self, id: int, ids: int) -> Redirect:
        page = self.pages.restore(id, ids, self.admin.user.name)
        told = f"Restored revision {ids} of “{page.content.title}” as a draft."
        return self.admin.done(told, Edit, {"id": id})


class _LiveAction(_PageAction):
    methods = ("POST",)
    access = PUBLISH

    def done(self, verb: str, pages: list[StoredPage]) -> Redirect:
        return self.admin.done([f"{verb} “{page.content.title}”." for page in pages], Index)


class Publish(_LiveAction):
    def execute(self, ids: list[int], number: int | None = None) -> Redirect:
        return self.done("Published", [self.pages.publish(id, number) for id in ids])


class Unpublish(_LiveAction):
    def execute(self, ids: list[int]) -> Redirect:
        return self.done("Unpublished", [self.pages.unpublish(id) for id in ids])


class Delete(_LiveAction):
    def execute(self, ids: list[int]) -> Redirect:
        pages = [self.pages.get(id) for id in ids]
        for page in pages:
            self.pages.delete(page.id)
        return self.done("Deleted", pages)


def _status(row: PageRow) -> str:
    page = row.record()
    return "new draft" if page.status == "published" and page.has_draft else page.status


def _tabs(page: StoredPage) -> list[Button]:
    return [Button("Edit", Edit, {"id": page.id}), Button("History", History, {"id": page.id})]
