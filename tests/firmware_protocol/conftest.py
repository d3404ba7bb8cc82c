import pytest

from tests.firmware_protocol.toolchain import UNO, Build, compile_harness, compile_sketch, require_tools
from tests.support import command


@pytest.fixture(scope="session")
def sketch(tmp_path_factory):
    """The sketch as a user gets it."""
    folder = tmp_path_factory.mktemp("sketchbook")
    command.run(["firmware", folder], folder).check_returncode()
    return folder / "coinscale_hx711"


@pytest.fixture(scope="session")
def build(sketch, tmp_path_factory):
    require_tools()
    elf, _ = compile_sketch(sketch, UNO, tmp_path_factory.mktemp("uno"))
    return Build(elf, compile_harness(tmp_path_factory.mktemp("harness")))
