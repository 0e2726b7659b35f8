from reference import run_python


def test_a_missing_extra_names_the_command_that_installs_it(tmp_path):
    script = """
        import sys
        for name in ("dimod", "scipy", "matplotlib", "distributed", "pandas", "networkx", "rich"):
            sys.modules[name] = None
        import quboswarm as qs
        qs.write([[-1]], "a.lp")
        qs.write([[-1]], "a.json")
        print(qs.solve(qs.read("a.json")).objective, qs.solve(qs.read("a.lp")).objective)
        for use in (
            lambda: qs.sampler,
            lambda: qs.write([[1]], "a.npz"),
            lambda: qs.plot,
            lambda: qs.solve([[1]], cluster=object()),
        ):
            try:
                use()
            except ImportError as error:
                print(str(error).split(": ")[-1])
    """
    extras = ("dimod", "scipy", "plot", "cluster")
    commands = [f"pip install 'quboswarm[{name}]'" for name in extras]
    assert run_python(script, cwd=tmp_path).splitlines() == ["-1.0 -1.0", *commands]
