// Tells the service which nodes an edit touched. The list may hold nulls.
CREATE (:PpneoEdit {
  at: datetime(),
  nodes: [each IN n WHERE each IS NOT NULL | id(each)],
  components: [each IN n WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
})
