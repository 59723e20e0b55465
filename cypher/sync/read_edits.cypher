// The marks that edit statements left.
MATCH (edit:PpneoEdit)
RETURN elementId(edit) AS mark, edit.components AS keys, edit.nodes AS handles
LIMIT $most
