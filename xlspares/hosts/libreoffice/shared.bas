' Written by 'xlspares install --libreoffice', which overwrites any change.
Option Explicit

Global XlsparesBridge As Object
Global XlsparesMessage As String

' Why the latest xlspares function to give an error gave it.
Function XLSPARES_LAST_ERROR()
    XLSPARES_LAST_ERROR = XlsparesMessage
End Function

Function XlsparesCall(functionName, arguments)
    Dim provider, reply
    On Error GoTo failed
    If IsNull(XlsparesBridge) Then
        provider = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory").createScriptProvider("")
        XlsparesBridge = provider.getScript("vnd.sun.star.script:xlspares_bridge.py$call?language=Python&location=user")
    End If
    reply = XlsparesBridge.invoke(Array(functionName, arguments, XlsparesCountsFrom1904()), Array(), Array())
    If reply(1) <> "" Then XlsparesMessage = reply(1)
    XlsparesCall = XlsparesCells(reply(0))
    Exit Function
failed:
    XlsparesMessage = "LibreOffice could not run its Python script. Run 'xlspares doctor'. " & Error$
    ' Calc shows CVErr as text, but an array of three dimensions as #VALUE!.
    Dim notCells(0, 0, 0)
    XlsparesCall = notCells
End Function

Function XlsparesCells(rows)
    Dim row, i As Long, j As Long
    row = rows(0)
    If UBound(rows) = 0 And UBound(row) = 0 Then
        XlsparesCells = row(0)
        Exit Function
    End If
    Dim cells(0 To UBound(rows), 0 To UBound(row))
    For i = 0 To UBound(rows)
        row = rows(i)
        For j = 0 To UBound(row)
            cells(i, j) = row(j)
        Next j
    Next i
    XlsparesCells = cells
End Function

Function XlsparesCountsFrom1904() As Boolean
    On Error GoTo noDocument
    XlsparesCountsFrom1904 = (ThisComponent.NullDate.Year = 1904)
noDocument:
End Function
