"""Reading typed answers and marking them. Nothing here touches a file."""
