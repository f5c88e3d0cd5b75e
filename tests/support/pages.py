"""What a person does on the editor's and the grid's pages."""


def row(page, symbol):
    return page.get_by_role("group", name=f"Input {symbol}", exact=True)


def describe(page, symbol, kind, **typed):
    fields = row(page, symbol)
    fields.get_by_label("What do you know?").select_option(label=kind)
    for name, text in typed.items():
        control = fields.locator(f"[name={name}]")
        (control.select_option if name in ("reads", "distribution", "source") else control.fill)(text)


def cell(page, column, row):
    return page.get_by_label(f"{column}, row {row}", exact=True)


def outcome(page, row):
    return page.locator("tr", has=cell(page, "Nominal", row)).locator(".outcome")


def type_cells(page, *texts):
    for position, text in enumerate(texts):
        if position:
            page.keyboard.press("Tab")
        page.keyboard.insert_text(text)


def paste(page, field, text):
    """Through the real clipboard. With the page as `field`, wherever the focus is."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    (page.keyboard if field is page else field).press("Control+V")


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).click()
    return started.value.path().read_bytes()
