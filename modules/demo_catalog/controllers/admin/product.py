"""The admin's screens for products."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session
from wtforms import DecimalField, FileField, StringField, TextAreaField
from wtforms.validators import InputRequired, Length, NumberRange, Regexp, ValidationError

from demo_catalog.products import Product, Products
from forecourt import Action, Redirect, Request, Result
from forecourt_admin import Admin, Button, Column, Form, FormPage, ListPage
from forecourt_db import lock
from forecourt_media import MediaFiles

_TEXT = Regexp(
    r"[^\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]*$", message="Remove the control characters."
)


class ProductForm(Form):
    sku = StringField(
        "SKU",
        [
            InputRequired(),
            Regexp(
                r"[A-Za-z0-9][A-Za-z0-9_./-]{0,63}$",
                message="Use up to 64 letters, digits and dashes.",
            ),
        ],
        description="It identifies the product, and cannot be changed later.",
    )
    name = StringField("Name", [InputRequired(), Length(max=255), _TEXT])
    price = DecimalField(
        "Price", [InputRequired(), NumberRange(0, 999_999, "Give a price from 0 to 999,999.")]
    )
    description = TextAreaField("Description", [Length(max=10_000), _TEXT])
    upload = FileField("Picture", render_kw={"accept": "image/*"})

    def validate_price(self, field: DecimalField) -> None:
        if field.data and not field.errors and field.data != round(field.data, 2):
            raise ValidationError("Give a price in whole cents.")


@dataclass
class _ProductAction(Action):
    access = "demo_catalog.products"

    admin: Admin
    products: Products
    session: Session
    files: MediaFiles | None = None


class Index(_ProductAction):
    def execute(self) -> ListPage:
        columns = [
            Column("picture", value=_picture, kind="image", sort=False),
            Column("name", search=True),
            Column("sku", "SKU", search=True, kind="code"),
            Column("price", kind="number"),
        ]
        return ListPage(
            "Products",
            select(Product),
            columns,
            key="sku",
            link=Edit,
            sort="sku",
            buttons=[Button("New product", Create, style="primary")],
            bulk=[Button("Delete", Delete, style="danger", confirm="Delete the ticked products?")],
        )


class Edit(_ProductAction):
    methods = ("GET", "POST")

    def execute(self, request: Request, sku: str) -> Result:
        product = self.products.get(sku)
        form = ProductForm(request, product)
        del form["sku"]
        return (form.accepted() and _save(self, form, sku)) or _page(self, form, product)


class Create(_ProductAction):
    methods = ("GET", "POST")

    def execute(self, request: Request) -> Result:
        form = ProductForm(request)
        if form.accepted():
            sku = form.sku.data or ""
            lock(self.session, f"product {sku}")
            if self.session.get(Product, sku):
                form.refuse("Another product has this SKU.", "sku")
            elif saved := _save(self, form, sku):
                return saved
        return _page(self, form, None)


class Delete(_ProductAction):
    methods = ("POST",)

    def execute(self, ids: list[str]) -> Redirect:
        for sku in ids:
            self.products.delete(sku)
        return self.admin.done([f"Deleted the product {sku}." for sku in ids], Index)


def _save(action: _ProductAction, form: ProductForm, sku: str) -> Redirect | None:
    name, price, description = form.name.data, form.price.data, form.description.data or ""
    product = Product(sku=sku, name=name, price=price, description=description)
    if action.files and form.upload.data:
        with form.catching("upload"):
            picture = action.files.upload(form.upload.data, "catalog")
            if not picture.content_type.startswith("image/"):
                form.refuse("That file is not a picture.", "upload")
            product.picture = picture.path
    if form.errors:
        return None
    action.products.save(product)
    return action.admin.done(f"Saved the product {name}.", Index, form=form)


def _page(action: _ProductAction, form: ProductForm, product: Product | None) -> FormPage:
    if action.files is None:
        del form["upload"]
    return FormPage(
        product.name if product else "New product",
        form,
        back=Button("Products", Index),
        template="demo_catalog::edit.html",
        context={"picture": product and _picture(product)},
    )


def _picture(product: Product) -> str | None:
    return product.picture and f"/media/{product.picture}"
