"""What is made from the book for a class: workbooks, assignments, slides and the PDF."""
