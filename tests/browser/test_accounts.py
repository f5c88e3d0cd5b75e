from playwright.sync_api import expect

from tests.support.users import PASSWORD
from uncertainty_app.accounts.workflow import set_password, set_up_token


def test_the_first_administrator_sets_up_and_adds_a_colleague(page, check_page):
    page.goto("/")
    check_page("sign-in")
    page.goto(f"/set-up/{set_up_token()}/")
    check_page("set-up")
    page.get_by_label("Full name").fill("Sample administrator")
    page.get_by_label("User name").fill("head")
    page.locator("[name=password1]").fill(PASSWORD)
    page.locator("[name=password2]").fill(PASSWORD)
    page.get_by_role("button", name="Create and sign in").click()

    page.get_by_role("button", name="Sample administrator").click()
    page.get_by_role("link", name="Users", exact=True).click()
    page.get_by_role("link", name="New user").click()
    page.get_by_label("Full name").fill("Sample technician")
    page.get_by_label("User name").fill("head")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#div_id_username")).to_contain_text("already exists")
    expect(page.get_by_label("Full name")).to_have_value("Sample technician")
    check_page("user-new")

    page.get_by_label("User name").fill("bench")
    page.locator("[name=password1]").fill(PASSWORD)
    page.locator("[name=password2]").fill(PASSWORD)
    page.get_by_role("button", name="Save").click()
    check_page("users")
    page.get_by_role("link", name="Sample technician").click()
    page.get_by_label("Role").select_option("reviewer")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Sample technician").click()
    page.get_by_text("History of changes").click()
    expect(page.locator("#history")).to_contain_text("Technician → Reviewer")
    check_page("user")


def test_a_given_password_is_changed_before_anything_else(page, check_page, administrator, technician):
    set_password(administrator, technician, "given by the administrator")
    page.goto("/budgets/")
    page.locator("[name=username]").fill("technician")
    page.locator("[name=password]").fill("given by the administrator")
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_text("An administrator set your password")).to_be_visible()
    check_page("password-given")
