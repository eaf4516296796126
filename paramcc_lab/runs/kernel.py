"""papermill's client, on a kernel of this very environment, watching for hidden errors."""

import os
import sys
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.output_widget import OutputWidget
from papermill.clientwrap import PapermillNotebookClient


class ThisPython(AsyncKernelManager):
    """Starts the running interpreter, wherever the kernel named ``python3`` may point."""

    @property
    def kernel_spec(self) -> KernelSpec:
        launch = ["-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--IPKernelApp.log_level=CRITICAL"]
        return KernelSpec(argv=[sys.executable, *launch, *quiet], language="python")


def environment(one_thread: bool = False) -> dict[str, str]:
    """Return the variables for a kernel whose output will be stored."""
    path = [os.path.dirname(sys.executable), os.environ.get("PATH", os.defpath)]
    pools = ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "NUMBA_NUM", "VECLIB_MAXIMUM", "PARAMCC")
    threads = {f"{pool}_THREADS": "1" for pool in pools if one_thread}
    # A kernel in another folder must find the same data.
    data = {
        name: os.path.abspath(os.path.expanduser(os.environ[name]))
        for name in ["PARAMCC_DATA"]
        if os.environ.get(name)
    }
    return (
        os.environ
        | threads
        | data
        | {
            "PATH": os.pathsep.join(path),
            "PARAMCC_PROGRESS": "0",
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        }
    )


class _SilentOutput(OutputWidget):
    """Collects an Output widget's contents without echoing them to the kernel, which can hang."""

    def sync_state(self) -> None:
        pass


class Client(PapermillNotebookClient):
    """Keeps the first error in `error`, even one that a widget has swallowed."""

    def __init__(self, manager: Any, **options: Any) -> None:
        super().__init__(manager, kernel_manager_class=ThisPython, **options)
        self.widget_registry = {"@jupyter-widgets/output": {"OutputModel": _SilentOutput}}
        self.error: tuple[int, str] | None = None

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
        expected = "raises-exception" in cell.metadata.get("tags", ())
        if msg["msg_type"] == "error" and not expected and self.error is None:
            self.error = cell_index, "{ename}: {evalue}".format(**msg["content"])
        return super().process_message(msg, cell, cell_index)
