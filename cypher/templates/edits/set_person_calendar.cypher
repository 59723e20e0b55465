// Give a person their own time: all their roles keep to it, and share it. With a null calendar they have none.
// :param {id: 'apprentice', calendar: 'four days'}
@public_graph
@find_person
@follow_calendar(person)
RETURN refused
