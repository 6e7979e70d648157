"""The paper's algorithms as it prints them, in cvxpy, apart from the default method.

Symbols and the names MP, FCP and SP are the paper's.
"""
