Option Explicit

Private WithEvents App As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set App = Application
    For Each book In Application.Workbooks
        SparesLinks.Repair book
    Next book
End Sub

Private Sub App_WorkbookOpen(ByVal Wb As Workbook)
    SparesLinks.Repair Wb
End Sub
