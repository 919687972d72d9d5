"""The admin's screens for stored files."""

from __future__ import annotations

from dataclasses import dataclass

from jinja2.filters import do_filesizeformat
from sqlalchemy import select
from werkzeug.exceptions import NotFound
from wtforms import FileField, MultipleFileField, StringField
from wtforms.validators import InputRequired

from forecourt import Action, Redirect, Request, Result
from forecourt_admin import Admin, Button, Column, Form, FormPage, ListPage
from forecourt_media import MediaFiles
from forecourt_media.models import FileRow

_QUESTION = "Delete {}? Pages that use a deleted file will show a gap."


class UploadForm(Form):
    files = MultipleFileField("Files", [InputRequired("Choose one or more files.")])
    folder = StringField("Folder", description="Optional, such as blog/2026.")


class ReplaceForm(Form):
    file = FileField(
        "Replace it with",
        [InputRequired("Choose a file.")],
        description="A file of the same type. The address stays the same.",
    )


@dataclass
class _FileAction(Action):
    access = "admin.media"

    admin: Admin
    files: MediaFiles


class Index(_FileAction):
    def execute(self) -> ListPage:
        columns = [
            Column("picture", value=_picture, kind="image"),
            Column("path", "File", search=True),
            Column("content_type", "Type", search=True),
            Column("size", value=lambda row: do_filesizeformat(row.size), kind="number"),
            Column("updated_at", "Uploaded"),
        ]
        question = _QUESTION.format("the ticked files")
        return ListPage(
            "Media",
            select(FileRow).where(FileRow.key.is_not(None)),
            columns,
            key="path",
            link=Edit,
            sort="-updated_at",
            buttons=[Button("Upload", Upload, style="primary")],
            bulk=[Button("Delete", Delete, style="danger", confirm=question)],
            empty="There are no files yet. Upload the first.",
        )


class Upload(_FileAction):
    methods = ("GET", "POST")

    def execute(self, request: Request) -> Result:
        form, limit = UploadForm(request), do_filesizeformat(self.files.max_size)
        form.files.description = f"Up to {limit} each: {', '.join(self.files.extensions)}."
        if form.accepted():
            with form.catching("files"):
                stored = [self.files.upload(f, form.folder.data or "") for f in form.files.data]
                return self.admin.done([f"Uploaded {file.path}." for file in stored], Index)
        return FormPage("Upload files", form, back=Button("Media", Index), submit="Upload")


class Edit(_FileAction):
    methods = ("GET", "POST")

    def execute(self, request: Request, path: str) -> Result:
        file, form = self.files.get(path), ReplaceForm(request)
        if file is None:
            raise NotFound(f"There is no file {path}.")
        if form.accepted():
            with form.catching("file"):
                self.files.save(path, form.file.data.stream, replace=True)
                return self.admin.done(f"Replaced {path}.", Edit, {"path": path})
        question = _QUESTION.format(path)
        return FormPage(
            path,
            form,
            back=Button("Media", Index),
            buttons=[Button("Delete", Delete, {"ids": path}, style="danger", confirm=question)],
            submit="Replace",
            template="forecourt_media::file.html",
            context={"file": file},
        )


class Delete(_FileAction):
    methods = ("POST",)

    def execute(self, ids: list[str]) -> Redirect:
        deleted = [path for path in ids if self.files.delete(path)]
        return self.admin.done([f"Deleted {path}." for path in deleted], Index)


def _picture(row: FileRow) -> str | None:
    return f"/media/{row.path}" if row.content_type.startswith("image/") else None
