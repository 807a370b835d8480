import shutil
from datetime import UTC, datetime

import pytest
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa

from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.installation import prepare
from ncdex_delivery.pdf import keys
from ncdex_delivery.pdf.signing import open_seal
from tests.operations.signers import PASSWORD, write_key
from tests.processes import cli, environment
from tests.support import browser_of, command
from warehouses.models import Document
from warehouses.pdf import signed_pdf

UNFIT = {
    "expired on": {"starts": -9, "ends": -1},
    "is not valid until": {"starts": 1},
    "does not allow signatures": {"use": "key_agreement"},
    "neither RSA nor ECDSA": {"key": ed25519.Ed25519PrivateKey.generate()},
    "holds certificates only": {"private": False},
}


@pytest.fixture
def own_key(settings, tmp_path):
    settings.KEYS_DIR = tmp_path / "keys"
    settings.SIGNING_PKCS12, settings.SIGNING_PASSWORD = str(tmp_path / "own.p12"), PASSWORD
    return tmp_path / "own.p12"


@pytest.fixture
def receipt(lot):
    return Document.objects.get(lot=lot, kind="receipt", status="valid")


@pytest.mark.parametrize("fault", UNFIT)
def test_an_unfit_key_neither_passes_init_nor_signs(own_key, receipt, settings, fault):
    write_key(own_key, **UNFIT[fault])
    with pytest.raises(InputError, match=rf"own\.p12: the signing key .*{fault}"):
        prepare()
    with pytest.raises(Refused, match=fault):
        signed_pdf(receipt.snapshot)
    assert not settings.KEYS_DIR.exists()


@pytest.mark.parametrize(
    "kind",
    [{"use": "content_commitment"}, {"use": ""}, {"key": rsa.generate_private_key(65537, 2048)}],
)
def test_a_fit_key_signs(own_key, receipt, kind):
    assert write_key(own_key, **kind) == open_seal(signed_pdf(receipt.snapshot)).fingerprint


def test_a_fault_that_no_rule_foresees_shows_in_the_trial_signature(own_key, db, monkeypatch):
    write_key(own_key, key=ed25519.Ed25519PrivateKey.generate())
    monkeypatch.setattr(keys, "check_fit", lambda *_: None)
    with pytest.raises(InputError, match="fails a trial signature"):
        prepare()


def test_a_document_waits_for_a_renewed_key(own_key, cast, receipt, tmp_path):
    write_key(own_key, starts=-9, ends=-1)
    refused = browser_of(cast.officer).get(receipt.get_absolute_url())
    assert (refused.status_code, str(tmp_path) in refused.text) == (409, False)
    write_key(own_key)
    assert browser_of(cast.officer).get(receipt.get_absolute_url()).status_code == 200


def test_a_key_renewed_in_place_signs_at_once_and_old_documents_verify(own_key, receipt, tmp_path):
    for name in ("old.pdf", "new.pdf"):
        signer = write_key(own_key)
        (tmp_path / name).write_bytes(signed_pdf(receipt.snapshot))
        assert open_seal((tmp_path / name).read_bytes()).fingerprint == signer
    for name in ("old.pdf", "new.pdf"):
        assert "this machine's own key" in command("verify", tmp_path / name)


def test_a_key_that_expires_in_use_stops_signing_but_its_documents_verify(
    own_key, receipt, tmp_path, monkeypatch
):
    write_key(own_key, ends=1)
    (tmp_path / "old.pdf").write_bytes(signed_pdf(receipt.snapshot))

    class Later(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(datetime.now(UTC).year + 2, 1, 1, tzinfo=UTC)

    monkeypatch.setattr(keys, "datetime", Later)
    with pytest.raises(Refused, match="expired"):
        signed_pdf(receipt.snapshot)
    # A document by a key that has really expired, as one from years ago would be.
    write_key(own_key, starts=-9, ends=-1)
    with monkeypatch.context() as patch:
        patch.setattr(keys, "check_fit", lambda *_: None)
        (tmp_path / "older.pdf").write_bytes(signed_pdf(receipt.snapshot))
    for name in ("old.pdf", "older.pdf"):
        assert "this machine's own key" in command("verify", tmp_path / name)


@pytest.mark.parametrize(
    ("days", "said"),
    [(31, None), (29, "The signing key expires on"), (-1, "No document can be signed, as")],
)
def test_officers_are_warned_thirty_days_ahead(own_key, cast, days, said):
    write_key(own_key, starts=-9, ends=days)
    page = browser_of(cast.officer).get("/").text
    assert said in page if said else "signing key" not in page


@pytest.mark.standalone
def test_a_forgotten_variable_does_not_change_the_signer(home, tmp_path):
    env, own = environment(home), tmp_path / "own.p12"
    self_made, ours = cli(env, "init").stdout.splitlines()[0], write_key(own)
    password = {"NCDEX_SIGNING_PASSWORD": PASSWORD}
    assert ours in cli(env | password | {"NCDEX_SIGNING_PKCS12": str(own)}, "init").stdout
    assert "NCDEX_SIGNING_PASSWORD is needed" in cli(env, "init", check=False).stderr
    assert ours in cli(env | password, "init").stdout
    assert self_made in cli(env, "init", "--new-signer").stdout


@pytest.mark.standalone
def test_a_lost_key_is_replaced_only_when_asked(home, tmp_path):
    env = environment(home)
    (home / "keys/signing.p12").unlink()
    assert "--new-signer" in cli(env, "init", check=False).stderr
    wrong_home = environment(tmp_path / "wrong", DATABASE_URL=f"sqlite:///{home}/ncdex.sqlite3")
    assert "Check NCDEX_HOME" in cli(wrong_home, "init", check=False).stderr
    assert not (home / "keys/signing.p12").exists() and not (tmp_path / "wrong").exists()
    cli(env, "init", "--new-signer")
    assert len(list(home.glob("keys/signer-*.pem"))) == 2


@pytest.mark.standalone
def test_a_damaged_certificate_is_named_and_mended(home, tmp_path):
    env, (present,) = environment(home), home.glob("keys/signer-*.pem")
    whole = present.read_bytes()
    present.write_bytes(whole[:100])
    (home / "keys/signer-former.pem").write_bytes(b"")
    for arguments in (["doctor"], ["backup", tmp_path / "b.zip"]):
        done = cli(env, *arguments, check=False)
        assert (done.returncode, present.name in done.stdout + done.stderr) == (1, True)
    assert "signer-former.pem" in cli(env, "init").stdout
    assert present.read_bytes() == whole


@pytest.mark.standalone
def test_lost_keys_are_not_replaced_before_the_first_document_either(tmp_path):
    cli(env := environment(tmp_path / "home"), "init")
    shutil.rmtree(tmp_path / "home/keys")
    assert "its keys are not in" in cli(env, "init", check=False).stderr


@pytest.mark.standalone
def test_a_damaged_secret_key_is_named(home, tmp_path):
    (home / "keys/secret-key").write_bytes(b"\xff\xfe\0")
    refused = cli(environment(home), "backup", tmp_path / "b.zip", check=False)
    assert "secret-key is missing or damaged" in refused.stderr
    assert "signs everybody out" in cli(environment(home), "init").stdout


@pytest.mark.standalone
def test_an_own_key_in_the_self_made_ones_place_is_not_set_aside(home):
    ours = write_key(path := home / "keys/signing.p12")
    env = environment(home, NCDEX_SIGNING_PASSWORD=PASSWORD)
    assert "only for a key named in" in cli(env, "init", check=False).stderr
    assert ours in cli(env | {"NCDEX_SIGNING_PKCS12": str(path)}, "init", "--new-signer").stdout
