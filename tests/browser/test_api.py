from playwright.sync_api import expect


def test_a_token_is_made_tried_on_the_reference_page_and_revoked(page, sign_in, check_page, viewer, live_server):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    sign_in(viewer)
    page.goto("/api/tokens/")
    page.get_by_label("Name").fill("Length bench")
    page.get_by_role("button", name="Make a token").click()
    secret = page.get_by_label("Your new token").input_value()
    check_page("api-tokens")

    page.get_by_role("link", name="API reference").click()
    page.get_by_role("button", name="Authorize").click()
    page.locator(".auth-container input").fill(secret)
    page.get_by_role("button", name="Apply credentials").click()
    page.locator(".auth-container .btn-done").click()
    check_page("api-reference")
    page.get_by_text("Evaluate Budget").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"estimate_text": "0.8"')
    assert [url for url in requested if not url.startswith((live_server.url, "data:"))] == []

    page.goto("/api/tokens/")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("no longer works")).to_be_visible()
    assert page.request.get("/api/v1/budgets", headers={"Authorization": f"Bearer {secret}"}).status == 401
