"""papermill's client, on a kernel of this very environment, watching for hidden errors."""

import os
import sys
from typing import NamedTuple

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.output_widget import OutputWidget
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import NotebookExecutionManager

from paramcc_lab.runs.notebooks import has_tag
from paramcc_lab.runs.outputs import JsonObject

#: The variables by which the numerical libraries, and this package, size their pools of threads.
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "PARAMCC_THREADS",
)


class CellFailure(NamedTuple):
    """Which of a notebook's cells failed, and why."""

    cell_index: int
    cause: str


def environment(one_thread: bool = False) -> dict[str, str]:
    """Return the variables for a kernel whose output will be stored."""
    variables = dict(os.environ)
    if one_thread:
        variables |= dict.fromkeys(_THREAD_VARIABLES, "1")
    data_folder = variables.get("PARAMCC_DATA")
    if data_folder:  # a kernel in another folder must find the same data
        variables["PARAMCC_DATA"] = os.path.abspath(os.path.expanduser(data_folder))
    search_path = [os.path.dirname(sys.executable), variables.get("PATH", os.defpath)]
    variables["PATH"] = os.pathsep.join(search_path)
    variables["PARAMCC_PROGRESS"] = "0"
    variables["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    return variables


class _ThisPython(AsyncKernelManager):
    """Starts the running interpreter, wherever the kernel named ``python3`` may point."""

    @property
    def kernel_spec(self) -> KernelSpec:
        launch = ["-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--IPKernelApp.log_level=CRITICAL"]
        return KernelSpec(argv=[sys.executable, *launch, *quiet], language="python")


class _SilentOutput(OutputWidget):
    """Collects an Output widget's contents without echoing them to the kernel, which can hang."""

    def sync_state(self) -> None:
        pass


class Client(PapermillNotebookClient):
    """Runs a notebook, and keeps its `first_error`, even one that a widget has swallowed."""

    def __init__(self, manager: NotebookExecutionManager, **options: object) -> None:
        super().__init__(manager, kernel_manager_class=_ThisPython, **options)
        self.widget_registry = {"@jupyter-widgets/output": {"OutputModel": _SilentOutput}}
        self.first_error: CellFailure | None = None

    def process_message(
        self, msg: JsonObject, cell: NotebookNode, cell_index: int
    ) -> NotebookNode | None:
        """Look at each message from the kernel, before papermill makes an output of it."""
        is_unexpected_error = msg["msg_type"] == "error" and not has_tag(cell, "raises-exception")
        if is_unexpected_error and self.first_error is None:
            error = msg["content"]
            self.first_error = CellFailure(cell_index, f"{error['ename']}: {error['evalue']}")
        return super().process_message(msg, cell, cell_index)
