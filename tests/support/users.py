from uncertainty_app.accounts.models import User

PASSWORD = "a password for tests only"


def make_user(role, username=None):
    username = username or role
    user = User(username=username, full_name=f"Sample {username.replace('_', ' ')}", role=role)
    user.set_password(PASSWORD)
    user.save_as(None)
    return user
