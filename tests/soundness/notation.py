"""Reads text into the oracle's trees: the generator's templates, and the product's answers."""

import ast
from fractions import Fraction

OPS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
OPS |= {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">"}
OPS |= {ast.And: "and", ast.Or: "or"}


def tree(text):
    source = text.replace("^", "**")

    def visit(node):
        match node:
            case ast.Constant():
                return Fraction(source[node.col_offset : node.end_col_offset])
            case ast.Name() | ast.Subscript():
                return ast.unparse(node).replace(" ", "")
            case ast.UnaryOp(op=ast.Not()):
                return "not", visit(node.operand)
            case ast.UnaryOp(op=ast.USub()):
                return "*", Fraction(-1), visit(node.operand)
            case ast.BinOp():
                return OPS[type(node.op)], visit(node.left), visit(node.right)
            case ast.BoolOp():
                return OPS[type(node.op)], *map(visit, node.values)
            case ast.Compare():
                sides = [visit(side) for side in (node.left, *node.comparators)]
                links = [(OPS[type(op)], *sides[n : n + 2]) for n, op in enumerate(node.ops)]
                return links[0] if len(links) == 1 else ("and", *links)
        return node.func.id, *map(visit, node.args)

    return visit(ast.parse(source, mode="eval").body)
