// The marks that edit statements and the listener left, but for those that were read already.
MATCH (edit:PpneoEdit)
WHERE NOT elementId(edit) IN $known
RETURN elementId(edit) AS mark, edit.components AS keys, edit.nodes AS handles
LIMIT $most
